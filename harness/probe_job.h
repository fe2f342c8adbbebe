/* A probe as a job for fio. */
#ifndef RIGFIT_HARNESS_PROBE_JOB_H
#define RIGFIT_HARNESS_PROBE_JOB_H

#include "harness/fio/job.h"
#include "harness/plan/probe_steps.h"

struct probe_job {
	struct job job; /* its arrays have one entry for each section, so an array may come several
			   times */
	struct workload requests;
	double ramp_s;
	double runtime_s;
	unsigned in_flight; /* the most, over all arrays */
	double asked_iops;  /* of random arrivals, after rounding to fio's whole rates; or else NaN
			     */
};

/* `is_tilted` says of each array whether it gets the deeper queue. `job` must not move afterwards.
 */
bool probe_job_make(struct pool *pool, const struct recipe *recipe, const struct probe_step *step,
		    const struct probe_shape *shape, const struct arrays *arrays,
		    const bool *is_tilted, struct probe_job *job, struct error *err);

#endif
