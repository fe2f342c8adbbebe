/* Fits an array's response: queueing theory, corrected where a measurement clearly differs from it.
 */
#ifndef RIGFIT_MODEL_LATENCY_FIT_H
#define RIGFIT_MODEL_LATENCY_FIT_H

#include "model/latency/response.h"

/* One measurement of latency. */
struct level {
	struct load load;
	double iops;
	double samples;
	bool is_open; /* its requests arrived at random; or else each followed the end of another */
	struct quantiles latency;
};

struct levels {
	struct level *items;
	size_t count;
};

/* `probes` are the workload's own, and `closed` are loads of the sweep with its requests, at any
 * depth. */
struct response response_fit(struct pool *pool, const struct network *network,
			     const struct probes *probes, const struct levels *closed);

#endif
