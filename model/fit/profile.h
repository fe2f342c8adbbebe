/* A profile: the fitted models of one card, chassis, SSD and RAID combination. */
#ifndef RIGFIT_MODEL_FIT_PROFILE_H
#define RIGFIT_MODEL_FIT_PROFILE_H

#include "base/error.h"
#include "model/fit/workload_model.h"

/* Of one workload; more than any recipe has. Each is weighed against the others. */
#define PROFILE_MOST_LOADS 5000U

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

/* One whose resources, caveats and assumptions may be changed. */
struct profile *profile_copy(struct pool *pool, const struct profile *profile);

/* A family's name stands for the member that leads it. `name` may be NULL if there is only one
 * workload, or one family. The error lists the choices. */
bool profile_workload(struct pool *pool, const struct profile *profile, const char *name,
		      const struct workload_model **model, struct error *err);

/* NULL when absent. */
const struct workload_model *profile_find(const struct profile *profile, const char *name);

#endif
