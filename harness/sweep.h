/* Runs a recipe. */
#ifndef RIGFIT_HARNESS_SWEEP_H
#define RIGFIT_HARNESS_SWEEP_H

#include "harness/run.h"

/*
 * Both take a run with only its pool, recipe, observer and directory set.
 *
 * `sweep_plan` checks all that can be checked and lists the steps, without any I/O. The directory
 * may be NULL.
 */
bool sweep_plan(struct run *run, struct error *err);

/* Measures what the folder lacks. However it ends, each finished point is stored. */
bool sweep_run(struct run *run, struct error *err);

#endif
