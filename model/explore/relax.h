/* If no build passes: how far the limits would have to give. */
#ifndef RIGFIT_MODEL_EXPLORE_RELAX_H
#define RIGFIT_MODEL_EXPLORE_RELAX_H

#include "model/explore/build.h"

struct remedies {
	struct strings texts; /* each is enough by itself: "raise --slots to 4" */
	/* The one that changes its figure by the least share; without any, several changes that are
	 * enough together; NULL if none was found. */
	const char *smallest;
};

/* `candidates` are those of the question as it stands. */
struct remedies relax_find(struct pool *pool, const struct candidates *candidates,
			   const struct question *asked, long steps);

/* The highest that this target of the question can be, which it is left at; 0 if nothing passes at
 * any. */
double relax_highest_target(const struct candidates *candidates, struct question *question,
			    struct workload_limit *target, struct effort *effort);

#endif
