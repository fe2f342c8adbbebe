/* One build, worked out in full: what it gives, and which limits it breaks. */
#ifndef RIGFIT_MODEL_EXPLORE_BUILD_H
#define RIGFIT_MODEL_EXPLORE_BUILD_H

#include "model/explore/choice.h"

struct outcome {
	double iops;
	double iops_low;
	double iops_high;
	double bytes_per_s;
	double cpu_cores;
	double cpu_cores_low;
	double cpu_cores_high;
	double worst_array_iops;
	double held_iops; /* that a target is set beside: degraded, or the low end, if the question
			     says so */
	enum basis basis;
	struct usages resources;
};

struct protection {
	double yearly_loss;	    /* the chance that any array loses data */
	double share_behind_a_card; /* of the arrays, that the card with the most takes offline */
	double lifetime_years;
};

struct build {
	struct pick pick;
	const char *name; /* "4,3,3" */
	struct strings cards;
	struct counts units;	  /* of each chain */
	struct strings violates;  /* empty if it is feasible */
	const char *lost_because; /* NULL for the best, and for one that is not ranked */
	struct outcome *outcomes; /* by duty */
	struct span p99_us; /* at the target's load, with every drive working; NaN unless it was
			       asked about */
	enum basis p99_basis;
	struct protection protection;
};

struct builds {
	struct build *items;
	size_t count;
};

/* Adds to `assumptions`, which may be NULL. */
struct build build_of(struct pool *pool, const struct pick *pick, struct strings *assumptions);

/* A duty's prediction, held to its slowest chain if the load is even. */
struct prediction build_predict(struct pool *pool, const struct pick *pick, size_t duty);

/* Its broken limits, or else how it falls behind. */
const char *build_why_not(struct pool *pool, const struct build *build, const struct build *best);

#endif
