/* Reads each size's figures out of a simulated cache. */
#ifndef RIGFIT_MODEL_CACHE_CURVE_H
#define RIGFIT_MODEL_CACHE_CURVE_H

#include "base/pool.h"
#include "model/cache/figures.h"

struct cache;

/* Adds the present to the moments. */
void cache_note_moment(struct cache *cache);

struct cache_curve cache_finish(struct pool *pool, struct cache *cache);

/* Of the reads between two moments; NaN if there were none. */
double cache_hit_percent_between(const struct cache_moment *from, const struct cache_moment *to,
				 size_t size);

#endif
