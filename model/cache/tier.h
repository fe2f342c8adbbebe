/* The SSDs or the disks of a cache: how long a request takes under a load. */
#ifndef RIGFIT_MODEL_CACHE_TIER_H
#define RIGFIT_MODEL_CACHE_TIER_H

#include "model/basis.h"
#include "model/cache/figures.h"
#include "model/predict/answer.h"

struct tier {
	struct figure light_us; /* of one request alone */
	struct ask ask;		/* has no profile unless that knows latency under load */
	unsigned arrays;
};

/*
 * From a profile's random reads. With 0 `arrays`, it has as many as were measured. `what` is "hit"
 * or "miss".
 */
bool tier_from_profile(struct pool *pool, const struct profile *profile, unsigned arrays,
		       const char *what, struct tier *tier, struct strings *assumptions,
		       struct error *err);

struct tier_answer {
	double latency_us; /* infinite if it cannot keep up */
	double least_s;	   /* in which it could serve all that traffic; NaN if unknown */
	enum basis basis;
};

/* For traffic that arrives at random over so long; at a light load if that is NaN. */
struct tier_answer tier_serve(const struct tier *tier, const struct cache_traffic *traffic,
			      double seconds);

#endif
