/* A profiled rig as a fabric: cards are switches, enclosures clusters, and arrays modules. */
#ifndef RIGFIT_MODEL_FABRIC_RIG_H
#define RIGFIT_MODEL_FABRIC_RIG_H

#include "model/fabric/fabric.h"
#include "model/fit/profile.h"

struct fabric_rig {
	const struct rig *rig;
	const struct workload_model *models[2]; /* of random reads and writes */
	uint64_t block_bytes;
	struct strings assumptions;
};

/* Chooses the workloads. */
bool fabric_rig_find(struct pool *pool, const struct profile *profile, struct fabric_rig *rig,
		     struct error *err);

/*
 * Sets what the profile tells, as lines of a fabric file, so that the user's own can follow them.
 * Each has its source beside it in `sources`.
 */
void fabric_rig_settings(struct pool *pool, const struct fabric_rig *rig, struct settings *values,
			 struct settings *sources);

/* Sets the times of arrays, enclosures and cards, for the chains that the fabric has. */
void fabric_rig_time(struct pool *pool, const struct fabric_rig *rig, struct fabric *fabric);

#endif
