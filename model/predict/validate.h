/* A profile's error on measured points. */
#ifndef RIGFIT_MODEL_PREDICT_VALIDATE_H
#define RIGFIT_MODEL_PREDICT_VALIDATE_H

#include "model/predict/predict.h"

struct trial {
	const char *id;
	const char *workload;
	struct load load;
	bool in_fit;
	double iops;
	double predicted_iops;
	double iops_low; /* widened by the noise of one measurement */
	double iops_high;
	double iops_error_percent;
	double paper_error_percent; /* of the chassis model */
	double curve_error_percent;
	struct usages resources;
	double cpu_cores;
	double predicted_cpu_cores;
	double cpu_error_percent;
	double latency_us;
	double predicted_latency_us;
	double latency_error_percent;
	double p99_us;
	double predicted_p99_us;
	double p99_error_percent;
};

struct validation {
	struct trial *items;
	size_t count;
	unsigned unseen; /* the means are over these points or, if there is none, over all */
	double iops_mape;
	double paper_iops_mape;
	double curve_iops_mape;
	double cpu_mape;
	double latency_mape;
	double p99_mape;
	double coverage_percent;
};

/* Passes over the points of workloads that the profile lacks. */
struct validation validate(struct pool *pool, const struct profile *profile,
			   const struct results *results);

/* A third of the most arrays, or more if that leaves fewer than two counts in the chassis. */
unsigned validate_holdout_arrays(const struct results *results);

/* The results without the points and probes of more arrays. */
struct results validate_holdout(struct pool *pool, const struct results *results,
				unsigned most_arrays);

#endif
