/* Adds trials like an experiment's main one, with one thing changed. */
#ifndef RIGFIT_MODEL_FABRIC_SWEEP_H
#define RIGFIT_MODEL_FABRIC_SWEEP_H

#include "model/fabric/experiment.h"
#include "model/fabric/rig.h"

/* From half the clusters behind each switch to a quarter more: 4x8 to 4x20. `rig` may be NULL. */
void experiment_sweep_sizes(struct pool *pool, struct experiment *experiment,
			    const struct fabric_rig *rig);

/* For a micro-benchmark: a rising number of hot clusters. */
void experiment_sweep_hot(struct pool *pool, struct experiment *experiment);

#endif
