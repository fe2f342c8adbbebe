/* Which probes a run still needs, by what the earlier ones found, and how long each may take. */
#ifndef RIGFIT_HARNESS_PLAN_PROBE_PLAN_H
#define RIGFIT_HARNESS_PLAN_PROBE_PLAN_H

#include "harness/plan/plan.h"

/* The part of a probe's time that comes before the measurement. */
#define PROBE_RAMP_SHARE 0.2

struct probe_step {
	struct probe probe; /* with no figures yet */
	unsigned enclosure; /* the first of its load, among the recipe's */
	unsigned array;	    /* within that, for a single one */
	unsigned tilt;	    /* the position with the deeper queues */
	double weight;
	double runtime_s;
	double seconds; /* with its ramp, and fio's start */
};

struct probe_steps {
	struct probe_step *items;
	size_t count;
};

/*
 * Those of every stage that are not stored, most needed first, as far as their time lasts: a tenth
 * of the points' time, or 30 s if that is more. Some may yet turn out to be of no use.
 */
struct probe_steps probe_plan_left(struct pool *pool, const struct plan *plan,
				   const struct results *results);

/* The first of those that belongs to the present stage; NULL if there is none. */
const struct probe_step *probe_plan_next(struct pool *pool, const struct plan *plan,
					 const struct results *results);

double probe_plan_seconds(const struct probe_steps *steps);

/* How many requests each array of the step keeps in flight, and how large they are. */
struct probe_shape {
	unsigned jobs;
	unsigned depth; /* of a job */
	unsigned tilted_depth;
	uint64_t block_bytes;
};

struct probe_shape probe_plan_shape(const struct plan *plan, const struct results *results,
				    const struct probe_step *step);

#endif
