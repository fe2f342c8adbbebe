/* The spot points that test what a refresh has carried over. */
#ifndef RIGFIT_HARNESS_PLAN_SPOTS_H
#define RIGFIT_HARNESS_PLAN_SPOTS_H

#include "model/data/summary.h"

/* The workload's carried points on one card, summed up. */
struct summaries spots_carried(struct pool *pool, const struct results *results,
			       const char *workload);

/* The ends of the chassis's curve and the longest chain; more if the CPU must be fitted anew. */
struct loads spots_choose(struct pool *pool, const struct results *results, const char *workload);

#endif
