/* Whether two profiles' measurements differ by more than their noise. */
#ifndef RIGFIT_MODEL_PREDICT_DIFFERENCE_H
#define RIGFIT_MODEL_PREDICT_DIFFERENCE_H

#include "model/fit/profile.h"

enum verdict {
	VERDICT_UNKNOWN, /* there are no repeats to tell the noise by */
	VERDICT_WITHIN_NOISE,
	VERDICT_EXCEEDS_NOISE,
};

/* Indexed by verdict; ends with NULL. */
extern const char *const verdict_names[];

struct load_difference {
	struct load load;
	double a_iops;
	double b_iops;
	double percent;	      /* of b over a */
	double noise_percent; /* the half-width of its 95% interval */
	enum verdict verdict;
};

struct workload_difference {
	const char *name;
	const struct workload_model *a;
	const struct workload_model *b;
	bool same_options;
	double percent;	      /* the mean over the loads */
	enum verdict verdict; /* of the mean or of any load, allowing for how many were tried */
	struct {
		struct load_difference *items;
		size_t count;
	} loads;
};

struct differences {
	struct workload_difference *items;
	size_t count;
};

/* Of the workloads, and the loads, that both have. */
struct differences differences_between(struct pool *pool, const struct profile *a,
				       const struct profile *b);

#endif
