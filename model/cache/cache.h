/* An SSD read cache in front of disks, simulated at many sizes in one pass over a trace. */
#ifndef RIGFIT_MODEL_CACHE_CACHE_H
#define RIGFIT_MODEL_CACHE_CACHE_H

#include "base/error.h"
#include "model/cache/curve.h"
#include "model/cache/figures.h"
#include "model/trace/request.h"

extern const struct cache_type cache_presets[CACHE_PRESETS];

struct cache *cache_start(struct pool *pool, const struct cache_setup *setup);

/* Fits a struct relay_sink: the context is the cache, and the items are requests. */
bool cache_take(void *context, const void *items, size_t count, struct error *err);

#endif
