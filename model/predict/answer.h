/* One question to a profile: a workload, a build, and how hard it is driven. */
#ifndef RIGFIT_MODEL_PREDICT_ANSWER_H
#define RIGFIT_MODEL_PREDICT_ANSWER_H

#include "base/error.h"
#include "model/predict/predict.h"

/* A workload, or a mix of two. */
struct blend {
	const struct workload_model *model;
	const struct workload_model *writes; /* NULL unless `model` stands for the reads of a mix */
	double read_share;
};

struct ask {
	const struct profile *profile;
	struct blend blend;
	struct coordinates place; /* in its family; that of the model itself, as a rule */
	struct architecture architecture;
	enum model_family family; /* auto: each model's own */
	double iops;		  /* that arrive at random; 0 for the workload's own queue depth */
	double p99_us;		  /* without `iops`: asks for the most within this */
};

/*
 * The workload of that name, which may be NULL if there is no choice. With a `read_percent` that is
 * not NaN, a pair of pure workloads, or a place in a family whose mix varies.
 */
bool answer_choose(struct pool *pool, const char *name, double read_percent, struct ask *ask,
		   struct error *err);

/* The same mix as two measured members, for a place that differs from its model's only in the mix.
 */
bool answer_blend(const struct ask *ask, struct blend *blend, struct error *err);

/* A load that the build cannot carry is answered at the most that it can, with no latency. */
bool answer_predict(struct pool *pool, const struct ask *ask, struct prediction *prediction,
		    struct error *err);

#endif
