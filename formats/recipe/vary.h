/* The `vary` keys of a workload, and the family that they make of it. */
#ifndef RIGFIT_FORMATS_RECIPE_VARY_H
#define RIGFIT_FORMATS_RECIPE_VARY_H

#include "base/error.h"
#include "model/data/family.h"

#define VARY_MOST_WORKLOADS 256U

/* Starts as { 0 }. */
struct variation {
	struct strings values[AXES]; /* spelled one way; empty for an axis that does not vary */
	unsigned lines[AXES];
	unsigned whole_line; /* of `vary = all`, or 0 */
};

bool vary_is_key(const char *key);

/* Leaves the value's one spelling in `setting`, or NULL if a resumed run need not share it. */
bool vary_read(struct pool *pool, struct variation *variation, struct setting *setting,
	       struct error *err);

/* Adds the members, or the workload itself if nothing varies. `path` is for messages. */
bool vary_expand(struct pool *pool, const struct variation *variation,
		 const struct workload *workload, const char *path, struct workloads *workloads,
		 struct error *err);

#endif
