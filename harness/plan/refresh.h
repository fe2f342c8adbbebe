/* --refresh: carries over the points that a change of hardware has left valid, and checks a few. */
#ifndef RIGFIT_HARNESS_PLAN_REFRESH_H
#define RIGFIT_HARNESS_PLAN_REFRESH_H

#include "harness/run.h"

/*
 * For a new run, after the inventory and the plan: copies those points from the old results. Fails
 * if the recipe is not the one that they were measured with.
 */
bool refresh_begin(struct run *run, struct error *err);

/* Puts the spot points before the other steps. */
void refresh_add_spots(struct run *run);

/* If a spot point disagrees with the carried ones, drops those that it speaks for. */
void refresh_review(struct run *run, const struct point *spot);

#endif
