/* What each architecture of an exploration risks, and how long its flash lasts. */
#ifndef RIGFIT_MODEL_EXPLORE_PROTECTION_H
#define RIGFIT_MODEL_EXPLORE_PROTECTION_H

#include "model/explore/explore.h"
#include "model/grid/lifetime.h"

/*
 * Fills in each build's protection. `cycles` may be NaN; `amplification` is the drives' own, which
 * RAID's comes on top of.
 */
bool protection_add(struct pool *pool, const struct hazards *hazards, double cycles,
		    double amplification, struct exploration *exploration, struct error *err);

#endif
