/* Which points a recipe asks for, in which order, and how long they take. */
#ifndef RIGFIT_HARNESS_PLAN_PLAN_H
#define RIGFIT_HARNESS_PLAN_PLAN_H

#include "harness/run.h"

/* Fills run->steps and each enclosure's `used`. The chassis must have been surveyed once. */
bool plan_make(struct run *run, struct error *err);

/* The least time of one point: the recipe's, and an assumed half second for fio to start and stop.
 */
double plan_step_s(const struct run *run);

/* Sets each step's `done`. Call it whenever the points change. */
void plan_mark_done(struct run *run);

/* The time of all steps that are not done, with their idle baselines. */
double plan_left_s(const struct run *run);

size_t plan_count_done(const struct run *run);

/* The step to take next in the present stage, other than the loads given up; NULL when it is
 * complete. */
const struct step *plan_next(const struct run *run, const struct steps *given_up);

void plan_add_step(struct run *run, const struct workload *workload, const struct load *load,
		   unsigned repeat);

#endif
