/* Predicts one architecture from a profile. */
#ifndef RIGFIT_MODEL_PREDICT_H
#define RIGFIT_MODEL_PREDICT_H

#include "model/profile.h"

/* The enclosures behind one card, and the busy arrays in them. */
struct chain {
	unsigned enclosures;
	unsigned arrays;
};

struct architecture {
	struct chain *items;
	size_t count;
};

struct chain_prediction {
	struct chain chain;
	double iops;
	double iops_per_array;
	enum basis basis;
};

struct prediction {
	unsigned arrays;
	double iops;
	double iops_low;
	double iops_high;
	enum basis basis;
	double cpu_cores;
	enum basis cpu_basis;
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

/* The same for a single chain. */
struct prediction predict_chain(struct pool *pool, const struct workload_model *model,
				struct chain chain);

#endif
