/* Which points a recipe asks for, in which order, and how long they take. */
#ifndef RIGFIT_HARNESS_PLAN_H
#define RIGFIT_HARNESS_PLAN_H

#include "harness/run.h"

/* Fills run->steps and each enclosure's `used`. The enclosures must have been surveyed. */
bool plan_make(struct run *run, struct error *err);

/* The time of one point: the recipe's, and an assumed half second for fio to start and stop. */
double plan_step_s(const struct run *run);

/* Whether results.json has a valid point for the step. */
bool plan_step_done(const struct run *run, const struct step *step);

/* The time of all steps that are not done, with their idle baselines. */
double plan_left_s(const struct run *run);

#endif
