/* Counts what a simulated fabric did, in memory that does not grow with the run. */
#ifndef RIGFIT_MODEL_FABRIC_OUTCOME_H
#define RIGFIT_MODEL_FABRIC_OUTCOME_H

#include "model/fabric/state.h"

/* The period that is running. */
struct period *outcome_period(struct sim *sim);

void outcome_record(struct sim *sim, const struct piece *last);

/* Once no event is left. */
struct sim_outcome outcome_read(struct pool *pool, const struct sim *sim);

#endif
