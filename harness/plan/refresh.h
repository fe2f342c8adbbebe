/* --refresh: carries over the points that a change of hardware has left valid, and checks a few. */
#ifndef RIGFIT_HARNESS_PLAN_REFRESH_H
#define RIGFIT_HARNESS_PLAN_REFRESH_H

#include "harness/plan/plan.h"
#include "harness/state/progress.h"
#include "harness/state/store.h"

/*
 * For a new run, after the inventory and the plan: copies those points from the old results, and
 * plans again. Fails if the recipe is not the one that they were measured with.
 */
bool refresh_begin(struct plan *plan, struct store *store, const struct task *task,
		   const struct progress *progress, struct error *err);

/* If a spot point disagrees with the carried ones, drops those that it speaks for. */
void refresh_review(struct plan *plan, struct store *store, const struct point *spot,
		    struct progress *progress);

#endif
