/* Which probes of the limits a run still needs, by what the earlier ones found. */
#ifndef RIGFIT_HARNESS_PLAN_PROBE_PLAN_H
#define RIGFIT_HARNESS_PLAN_PROBE_PLAN_H

#include "harness/plan/probe_steps.h"

/*
 * Those of every stage that are not stored, most needed first, as far as their time lasts: a tenth
 * of the points' time, or 30 s if that is more. Some may yet turn out to be of no use.
 */
struct probe_steps probe_plan_left(struct pool *pool, const struct plan *plan,
				   const struct results *results);

/* The first of those that belongs to the present stage; NULL if there is none. */
const struct probe_step *probe_plan_next(struct pool *pool, const struct plan *plan,
					 const struct results *results);

/* For the smallest or the large reads, or for a workload's own one at a time. */
struct probe_shape probe_plan_shape(const struct plan *plan, const struct results *results,
				    const struct probe_step *step);

#endif
