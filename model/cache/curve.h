/* Reads each size's figures out of a simulated cache. */
#ifndef RIGFIT_MODEL_CACHE_CURVE_H
#define RIGFIT_MODEL_CACHE_CURVE_H

#include "base/pool.h"
#include "model/cache/figures.h"
#include "model/cache/stretches.h"

struct cache;

void cache_note_misses(const struct cache *cache, struct cache_moment *moment);

struct cache_curve cache_finish(struct pool *pool, struct cache *cache);

#endif
