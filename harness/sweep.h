/* Runs a recipe. */
#ifndef RIGFIT_HARNESS_SWEEP_H
#define RIGFIT_HARNESS_SWEEP_H

#include "harness/run.h"

/*
 * Measures what the folder lacks. However it ends, each finished point is stored. It succeeds
 * with run->pause set when the user has a manual step to do. A dry run makes every check, lists
 * the steps and writes nothing.
 */
bool sweep_run(struct run *run, struct error *err);

/* Takes down all that a dead run left. The run needs only its pool, observer and directory. */
bool sweep_clean(struct run *run, struct error *err);

#endif
