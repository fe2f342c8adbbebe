/* Measures one point. */
#ifndef RIGFIT_HARNESS_MEASURE_H
#define RIGFIT_HARNESS_MEASURE_H

#include "harness/run.h"

/* Sets run->idle_cores from a spell with no I/O. */
bool measure_idle(struct run *run, struct error *err);

/*
 * Leaves the job file, fio's output and the samples in the point's folder. A fault of the rig's is
 * no failure: it makes the point invalid.
 */
bool measure_point(struct run *run, const struct step *step, struct point *point,
		   struct error *err);

#endif
