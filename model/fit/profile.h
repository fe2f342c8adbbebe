/* A profile: the fitted models of one card, chassis, SSD and RAID combination. */
#ifndef RIGFIT_MODEL_FIT_PROFILE_H
#define RIGFIT_MODEL_FIT_PROFILE_H

#include "base/error.h"
#include "model/fit/chassis.h"
#include "model/fit/cpu.h"
#include "model/fit/curve.h"
#include "model/fit/dae.h"
#include "model/limits/network.h"

enum model_family {
	MODEL_CHASSIS,
	MODEL_CURVE,
	MODEL_LIMITS,
	MODEL_AUTO, /* asks the fit to choose; never stored */
};

/* Indexed by family; ends with NULL. */
extern const char *const model_family_names[];

struct workload_model {
	const char *name;
	struct settings options;
	struct strings aliases;
	enum model_family family;
	struct chassis_model chassis;
	struct dae_model dae;
	struct cpu_model cpu;
	struct curve_model curve;
	struct network limits;
	double left_out_percent[MODEL_LIMITS]; /* of the two families before that */
	struct summaries measured;
	struct strings caveats;

	bool can_probe; /* not stored: its rig is one that rigfit ran on */

	/* Not stored: these are set only for other hardware than was measured. */
	double array_limit_iops; /* what one array's drives can do */
	double added_doubt;
	bool asks_host; /* this one for another host */
	struct strings assumptions;
};

struct workload_models {
	struct workload_model *items;
	size_t count;
};

struct profile {
	const char *measured;	/* when the run started */
	const char *results_id; /* of the results that it was fitted to */
	struct rig rig;
	struct workload_models workloads;
};

/* A workload with no valid point in the chassis is left out, with a caveat. Fails if all are. */
bool profile_fit(struct pool *pool, const struct results *results, enum model_family family,
		 struct profile *profile, struct error *err);

/* Gives a profile that was read what it does not store, and an older one the limits that its loads
 * show. */
void profile_complete(struct pool *pool, struct profile *profile);

/* Whether the workload has this name, or answers to it. */
bool workload_model_is(const struct workload_model *model, const char *name);

/* `name` may be NULL if there is only one. The error lists the choices. */
bool profile_workload(struct pool *pool, const struct profile *profile, const char *name,
		      const struct workload_model **model, struct error *err);

/* NULL when absent. */
const struct workload_model *profile_find(const struct profile *profile, const char *name);

#endif
