/* Adds trials like an experiment's main one, with one thing changed. */
#ifndef RIGFIT_MODEL_FABRIC_SWEEP_H
#define RIGFIT_MODEL_FABRIC_SWEEP_H

#include "model/fabric/experiment.h"
#include "model/fabric/rig.h"

/* From half the clusters behind each switch to a quarter more: 4x8 to 4x20. `rig` may be NULL. */
void experiment_sweep_sizes(struct pool *pool, struct experiment *experiment,
			    const struct fabric_rig *rig);

/* For a micro-benchmark: a rising number of hot clusters. Unless the pace is kept, none is
 * overloaded. */
void experiment_sweep_hot(struct pool *pool, struct experiment *experiment, bool keep_pace);

/* For a synthetic workload: half and twice its pace; a sixteenth of its hot set, and 16 times it.
 */
void experiment_sweep_assumptions(struct pool *pool, struct experiment *experiment);

/* The simple remedies. */
void experiment_try_stripes(struct pool *pool, struct experiment *experiment);

/* Its clusters, its hot ones, its load in percent, or its hot bytes. */
double trial_swept(const struct trial *trial, enum sweep sweep);

#endif
