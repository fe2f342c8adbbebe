/* What the steps of the limits model's fit share. */
#ifndef RIGFIT_MODEL_LIMITS_FITTER_H
#define RIGFIT_MODEL_LIMITS_FITTER_H

#include "model/data/links.h"
#include "model/fit/limit.h"
#include "model/limits/network.h"

/* A load this near to a known ceiling is held by it. */
#define NEAR_CEILING 0.85
/* Arrays that keep less than this of the first one's IOPS hold each other back. */
#define KEPT 0.95
/* How arrays of one kind differ: the standard deviation of a logarithm. */
#define ARRAY_SCATTER 0.05
/* An array that gives this much of its depth over its unloaded latency queues for nothing. */
#define UNQUEUED 0.8

struct network_sources {
	const struct rig *rig;
	struct workload workload;
	const struct summaries *summaries;
	const struct probes *probes;
	const struct curve_model *curve; /* may have no knots */
	const struct dae_model *dae;
	const struct cpu_model *cpu;
	const struct network
		*donor;	     /* of a workload with the same requests and more loads, or NULL */
	double first_share;  /* what the first array gives over the usual one; 1 if unknown */
	double unloaded_us;  /* of one request at a time; NaN if unknown */
	unsigned fixed_jobs; /* over all arrays; 0 if each has its own */
};

struct fitter {
	struct pool *pool;
	const struct network_sources *from;
	struct network *network;
	struct trend trend;
	struct link_rates links;
	double noise;
	double first_iops; /* of one array, on the lightest load */
};

/* The curve has smoothed the chassis's loads, and set bad points aside. */
double fitter_smooth_iops(const struct fitter *f, const struct summary *summary);

double fitter_share_of(const struct fitter *f, const struct resource *resource,
		       const struct summary *summary);

/* The known resource, other than an array's own, that holds this load; NULL if none does. */
struct resource *fitter_holder_of(const struct fitter *f, const struct summary *summary);

double fitter_kept_by(const struct fitter *f, const struct summary *summary);

#endif
