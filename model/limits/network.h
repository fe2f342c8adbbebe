/* The limits model: a build as a closed network of resources, solved by approximate mean value
 * analysis. */
#ifndef RIGFIT_MODEL_LIMITS_NETWORK_H
#define RIGFIT_MODEL_LIMITS_NETWORK_H

#include "model/fit/curve.h"
#include "model/limits/demand.h"
#include "model/limits/hops.h"
#include "model/limits/host.h"

/* What the network leaves unexplained at a measured load. */
struct correction {
	struct load load;
	double of_chain;
	double of_host;
};

struct network {
	struct resources resources; /* all but the host */
	struct hops hops;
	struct host_model host;
	struct request_demand demand;
	double in_flight;	 /* of one array, on the fullest load */
	bool has_fixed_jobs;	 /* over all arrays, however many they are */
	unsigned fullest_arrays; /* of the sweep */
	unsigned probed_arrays;	 /* on one card */
	unsigned full_arrays;	 /* of an enclosure */
	bool follows_curve; /* no known resource explains how IOPS bend, so the curve is one more
			       ceiling */
	enum resource_kind curve_kind;
	struct {
		struct correction *items;
		size_t count;
	} corrections;
	struct goodness goodness;
};

/* The IOPS of the chain at which this resource of it is full; infinite for one that all chains
 * share. */
double network_ceiling_iops(const struct network *network, const struct resource *resource,
			    const struct chain *chain, enum end end);

/* What the chain gives by its own resources, before any correction. */
double network_solve(const struct network *network, const struct chain *chain, enum end end);

/* The ceiling of its queue depth, with the time that a request takes on the card and the links. */
double network_unqueued_iops(const struct network *network, const struct chain *chain,
			     enum end end);

/* Measured loads of this length lend their correction, which fades outside their range. */
struct correction network_correction(const struct network *network, const struct chain *chain);

#endif
