/* What each workload of a recipe is measured on, and when. */
#ifndef RIGFIT_HARNESS_PLAN_ROLES_H
#define RIGFIT_HARNESS_PLAN_ROLES_H

#include "formats/recipe/recipe.h"

/* The members of a family share the card, the links and the cost of a hop, so few need every load.
 */
enum reach {
	REACH_FIRST,  /* the fewest arrays */
	REACH_ENDS,   /* those, and the most in the chassis */
	REACH_SPACED, /* all, but that counts in the chassis rise by a third at a time */
	REACH_ALL,
};

struct role {
	enum reach reach;
	const struct workload *deepest; /* of those with its requests; it is probed for them all */
	unsigned turn;			/* above 0 if such requests first precondition the arrays */
};

/* One for each of the recipe's workloads. */
const struct role *roles_choose(struct pool *pool, const struct recipe *recipe);

#endif
