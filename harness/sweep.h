/* Runs a recipe. */
#ifndef RIGFIT_HARNESS_SWEEP_H
#define RIGFIT_HARNESS_SWEEP_H

#include "harness/run.h"

/*
 * Measures what the folder lacks. However it ends, each finished point is stored. It succeeds
 * with run->pause set when the user has a manual step to do. A dry run makes every check, lists
 * the steps and writes nothing.
 */
bool sweep_run(struct pool *pool, const struct task *task, const struct observer *observer,
	       struct run *run, struct error *err);

/* For a recipe that was read with faults: adds those that fio finds in the rest, and fails with
 * all. */
bool sweep_list_faults(struct recipe *recipe, struct error *err);

/* Takes down all that a dead run left in this folder. */
bool sweep_clean(struct pool *pool, const char *directory, const struct observer *observer,
		 struct error *err);

#endif
