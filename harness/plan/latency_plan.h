/* Which latency probes a run still needs, by what the earlier ones found. */
#ifndef RIGFIT_HARNESS_PLAN_LATENCY_PLAN_H
#define RIGFIT_HARNESS_PLAN_LATENCY_PLAN_H

#include "harness/plan/probe_steps.h"

/* Whether the workload's requests can be sent at other depths and rates. */
bool latency_plan_suits(const struct workload *workload);

/* Those of all workloads that want them. They belong to the first stage. */
struct probe_steps latency_plan_left(struct pool *pool, const struct plan *plan,
				     const struct results *results);

/* The first of those whose workload's turn comes before `turn`; NULL if there is none. */
const struct probe_step *latency_plan_next(struct pool *pool, const struct plan *plan,
					   const struct results *results, unsigned turn);

struct probe_shape latency_plan_shape(const struct plan *plan, const struct results *results,
				      const struct probe_step *step);

#endif
