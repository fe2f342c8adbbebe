/* Predicts one architecture from a profile. */
#ifndef RIGFIT_MODEL_PREDICT_PREDICT_H
#define RIGFIT_MODEL_PREDICT_PREDICT_H

#include "model/predict/usage.h"

/* How the assumption of any build with several chains begins. */
#define PREDICT_OWN_CARDS "each chain has its own card"

struct chain_prediction {
	struct chain chain;
	double iops;
	double iops_per_array;
	enum basis basis;
	const struct workload_model *model; /* NULL for a mix */
};

/* An estimate with its 90% range. NaN if it is unknown; the high end may be infinite. */
struct span {
	double value;
	double low;
	double high;
};

struct prediction {
	unsigned arrays;
	double iops;
	double iops_low;
	double iops_high;
	enum basis basis;
	double bytes_per_s;
	struct usages resources;
	const char *advice; /* what would narrow the range most; NULL if nothing would */
	double cpu_cores;
	double cpu_cores_low;
	double cpu_cores_high;
	enum basis cpu_basis;
	struct span latency_us[STATISTICS]; /* predict() gives the mean alone, by Little's law */
	struct span most_iops;		    /* under random arrivals; NaN at a fixed queue depth */
	enum basis latency_basis;
	bool interpolated; /* its workload was not measured */
	bool extrapolated; /* the architecture is not within what was measured */
	struct strings assumptions;
	struct {
		struct chain_prediction *items;
		size_t count;
	} chains;
};

/* The daisy chain that so many arrays fill. */
struct chain chain_of_arrays(const struct rig *rig, unsigned arrays);

double predict_chain_iops(const struct workload_model *model, const struct chain *chain);

struct prediction predict(struct pool *pool, const struct workload_model *model,
			  const struct architecture *architecture);

/* The same for cards of several types. Sets each part's IOPS. */
struct prediction predict_parts(struct pool *pool, const struct parts *parts);

/* The same for a single chain. */
struct prediction predict_chain(struct pool *pool, const struct workload_model *model,
				struct chain chain);

/* The same for the arrays of a point. */
struct prediction predict_load(struct pool *pool, const struct workload_model *model,
			       const struct load *load);

/* A mix that was not measured, from predictions of its reads and its writes: their costs add. */
struct prediction predict_mix(struct pool *pool, const struct prediction *reads,
			      const struct prediction *writes, double read_share);

/* Turns it into one of so many IOPS, spread evenly over the arrays, with its latency unknown. */
void predict_set_load(struct pool *pool, struct prediction *prediction, double iops);

/* Both ends as far from the value as several independent doubts take them together. */
struct span span_widen(struct span span, double low_factor, double high_factor);

static inline struct span span_scale(struct span span, double factor)
{
	return (struct span){ span.value * factor, span.low * factor, span.high * factor };
}

#endif
