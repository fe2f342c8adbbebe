/* What a cache study says to do. */
#ifndef RIGFIT_MODEL_CACHE_ADVICE_H
#define RIGFIT_MODEL_CACHE_ADVICE_H

#include "model/cache/study.h"

/* After cache_study_work_out(). Sets the verdict and the advice, and adds caveats and assumptions.
 */
void cache_advise(struct pool *pool, struct cache_study *study);

/* The commands that set up the best bcache. Empty if none was tried, or no cache helps. */
struct strings cache_settings(struct pool *pool, const struct cache_study *study);

#endif
