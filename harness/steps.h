/* Takes the points of one stage, one after the other, and stores each. */
#ifndef RIGFIT_HARNESS_STEPS_H
#define RIGFIT_HARNESS_STEPS_H

#include "harness/run.h"

/* Says how much there is to do, and sets the progress bar's total. */
void steps_announce(struct run *run, double preparation_s);

/* A point that turns out invalid is stored as such, and tried again a few times. */
bool steps_take(struct run *run, struct error *err);

#endif
