/* Measures one point. */
#ifndef RIGFIT_HARNESS_MEASURE_H
#define RIGFIT_HARNESS_MEASURE_H

#include "harness/disks/claim.h"
#include "harness/plan/plan.h"
#include "harness/state/progress.h"
#include "harness/state/task.h"

/* What the points of a run are measured with. */
struct gauge {
	struct pool *pool; /* for what a point keeps */
	const struct task *task;
	const struct claim *claim;
	const struct machine *machine;
	struct progress *progress;
	double idle_cores;
};

/* Sets idle_cores from a spell with no I/O. */
bool measure_idle(struct gauge *gauge, struct error *err);

/*
 * Leaves the job file, fio's output and the samples in the point's folder. A fault of the rig's is
 * no failure: it makes the point invalid.
 */
bool measure_point(const struct gauge *gauge, const struct step *step, struct point *point,
		   struct error *err);

#endif
