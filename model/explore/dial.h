/* The limits of a question that are numbers, and how tight each can be. */
#ifndef RIGFIT_MODEL_EXPLORE_DIAL_H
#define RIGFIT_MODEL_EXPLORE_DIAL_H

#include "model/explore/build.h"

/* Two settings of a dial are as good as one within this ratio. */
#define DIAL_NEAR 1.01
/* So many times past any build's figure. */
#define DIAL_FAR 1e6

enum dial_kind {
	DIAL_CORES,
	DIAL_TARGET,
	DIAL_BUDGET,
	DIAL_USABLE,
	DIAL_P99,
};

struct dial {
	enum dial_kind kind;
	double *value; /* in the question */
	double asked;
	double loosest;
	const char *workload; /* as the flag names it; may be NULL */
	size_t duty;
	enum resource_kind bottleneck; /* of the last build that passed */
};

struct dials {
	struct dial *items;
	size_t count;
};

struct dial dial_of_target(struct workload_limit *target);

/* Those that the question sets. They point into it. */
struct dials dials_of(struct pool *pool, const struct duties *duties, struct question *question);

/* The value nearest to the asked one, at which nothing passes, that a build meets; NaN if none
 * does. It leaves the dial at any value. */
double dial_turn(const struct candidates *candidates, const struct question *question,
		 struct dial *dial, struct effort *effort);

/* A value as it is printed, on the side that still passes. */
double dial_rounded(const struct dial *dial, double value);

/* "raise --budget to 61600" */
const char *dial_advice(struct pool *pool, const struct dial *dial, double value);

#endif
