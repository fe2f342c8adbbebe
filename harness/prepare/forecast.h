/* How long the preparation that is left will take, at assumed rates. */
#ifndef RIGFIT_HARNESS_PREPARE_FORECAST_H
#define RIGFIT_HARNESS_PREPARE_FORECAST_H

#include "harness/disks/claim.h"
#include "harness/plan/plan.h"

struct chore {
	const char *name;
	double seconds; /* NaN if the disks' sizes are not known */
};

struct chores {
	struct chore *items;
	size_t count;
};

/* Those of the present stage, once it has been surveyed. */
struct chores forecast_chores(struct pool *pool, const struct plan *plan,
			      const struct claim *claim);

/* NaN if any is unknown. */
double forecast_total_s(const struct chores *chores);

/* The rates, in words. */
extern const char forecast_assumption[];

#endif
