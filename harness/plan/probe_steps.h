/* Probes that are still to be taken, and how they share their time. */
#ifndef RIGFIT_HARNESS_PLAN_PROBE_STEPS_H
#define RIGFIT_HARNESS_PLAN_PROBE_STEPS_H

#include "harness/plan/plan.h"

/* The part of a probe's time that comes before the measurement. */
#define PROBE_RAMP_SHARE 0.2
/* No more requests than this are in flight in all. */
#define PROBE_MOST_IN_FLIGHT 16384U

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

/* How each array of a step is loaded. */
struct probe_shape {
	unsigned jobs;
	unsigned depth; /* of a job */
	unsigned tilted_depth;
	uint64_t block_bytes; /* 0: the workload's */
	double ramp_s;	      /* for random arrivals, out of the step's time; 0: the usual share */
};

/* `given_s` if it is above 0, or else a tenth of the points' time, and at least `least_s`. */
double probe_steps_budget_s(const struct plan *plan, double given_s, double least_s);

/*
 * Those of `all` that are not stored, as far as what the stored ones left of the budget lasts. A
 * weight of 1 runs for at most `longest_s`.
 */
struct probe_steps probe_steps_left(struct pool *pool, const struct probe_steps *all,
				    const struct probes *stored, double budget_s, double longest_s);

double probe_steps_seconds(const struct probe_steps *steps);

#endif
