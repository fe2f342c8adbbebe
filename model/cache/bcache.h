/* Linux's bcache, after drivers/md/bcache of kernel 6.1, replayed at each size. */
#ifndef RIGFIT_MODEL_CACHE_BCACHE_H
#define RIGFIT_MODEL_CACHE_BCACHE_H

#include "base/units.h"
#include "model/cache/recording.h"

#define BCACHE_USUAL_CUTOFF (4 * MIB)

/* As the kernel spells them, from BCACHE_WRITETHROUGH on; ends with NULL. */
extern const char *const bcache_mode_names[];

/* The smallest size that is simulated. */
uint64_t bcache_least_bytes(unsigned sample_shift);

/* The recording must be finished. `timed` is whether its times are real. */
struct cache_curve bcache_replay(struct pool *pool, const struct recording *recording,
				 const struct cache_setup *setup, bool timed);

#endif
