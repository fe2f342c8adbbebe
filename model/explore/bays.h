/* Which bay belongs to which array. */
#ifndef RIGFIT_MODEL_EXPLORE_BAYS_H
#define RIGFIT_MODEL_EXPLORE_BAYS_H

#include "model/explore/build.h"

/* One enclosure of a build. */
struct bay_map {
	unsigned chain; /* from 0 */
	unsigned position;
	struct counts groups; /* of each bay that is used, from 0; an array has the design's number
				 of them, in order */
};

struct bay_maps {
	struct bay_map *items; /* chain by chain, from the card on */
	size_t count;
};

/* Units are dealt to the groups in turn, so no chain has more of one group than it must. */
struct bay_maps bays_assign(struct pool *pool, const struct build *build);

/* "bays 1-6: arrays 20-25; bays 7-24: arrays 1-18" */
const char *bays_describe(struct pool *pool, const struct design *design,
			  const struct bay_map *shelf);

#endif
