/* A profile: the fitted models of one card, chassis, SSD and RAID combination. */
#ifndef RIGFIT_MODEL_FIT_PROFILE_H
#define RIGFIT_MODEL_FIT_PROFILE_H

#include "base/error.h"
#include "model/fit/chassis.h"
#include "model/fit/cpu.h"
#include "model/fit/curve.h"
#include "model/fit/dae.h"

enum model_family {
	MODEL_CHASSIS,
	MODEL_CURVE,
	MODEL_AUTO, /* asks the fit to choose; never stored */
};

/* Indexed by family; ends with NULL. */
extern const char *const model_family_names[];

struct workload_model {
	const char *name;
	struct settings options;
	enum model_family family;
	struct chassis_model chassis;
	struct dae_model dae;
	struct cpu_model cpu;
	struct curve_model curve;
	double left_out_percent[MODEL_AUTO]; /* by family */
	struct summaries measured;
	struct strings caveats;

	/* Not stored: these are set only for other arrays than were measured. */
	double array_limit_iops; /* what one array's drives can do */
	double added_doubt;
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

/* `name` may be NULL if there is only one. The error lists the choices. */
bool profile_workload(struct pool *pool, const struct profile *profile, const char *name,
		      const struct workload_model **model, struct error *err);

/* NULL when absent. */
const struct workload_model *profile_find(const struct profile *profile, const char *name);

#endif
