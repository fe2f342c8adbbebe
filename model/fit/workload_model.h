/* The fitted models of one workload. */
#ifndef RIGFIT_MODEL_FIT_WORKLOAD_MODEL_H
#define RIGFIT_MODEL_FIT_WORKLOAD_MODEL_H

#include "model/data/family.h"
#include "model/fit/chassis.h"
#include "model/latency/response.h"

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
	const char *family_name; /* of the workloads that it varies with, or NULL */
	struct strings aliases;
	enum model_family family;
	struct chassis_model chassis;
	struct dae_model dae;
	struct cpu_model cpu;
	struct curve_model curve;
	struct network limits;
	struct response latency; /* of workloads that ask alike, only the deepest needs one */
	const char
		*borrows_from; /* the member that stands in for the loads that it lacks, or NULL */
	double left_out_percent[MODEL_LIMITS]; /* of the two families before that */
	struct summaries measured;
	struct summaries percentiles; /* the same loads: a profile stores their percentiles apart */
	struct strings caveats;

	/* Not stored, since they follow from the rest of the profile. */
	bool can_probe; /* its rig is one that rigfit ran on */
	struct coordinates place;
	size_t kin; /* the same number for all that are akin */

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

/* What a fit takes from other workloads. */
struct loan {
	const struct workload_model *lead;  /* of its family, for the chain; may be NULL */
	const struct workload_model *donor; /* with the same requests and more loads; may be NULL */
	double first_share;		    /* what the first array gives over the usual one */
	double unloaded_us;		    /* NaN if unknown */
};

/* False if the workload has no valid point in the chassis. */
bool workload_model_fit(struct pool *pool, const struct results *results,
			const struct workload *workload, const struct loan *loan,
			enum model_family family, struct workload_model *model);

/* Gives one that was read what it does not store, and an older one the limits that its loads show.
 */
void workload_model_complete(struct pool *pool, const struct rig *rig,
			     struct workload_model *model);

/* Whether the workload has this name, or answers to it. */
bool workload_model_is(const struct workload_model *model, const char *name);

static inline struct workload workload_model_source(const struct workload_model *model)
{
	return (struct workload){ .name = model->name,
				  .options = model->options,
				  .family = model->family_name };
}

#endif
