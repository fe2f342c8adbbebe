/* How one array's latency rises with its load, when requests arrive at random. */
#ifndef RIGFIT_MODEL_LATENCY_RESPONSE_H
#define RIGFIT_MODEL_LATENCY_RESPONSE_H

#include "model/latency/queue.h"

/* Of the logarithm of a wait that rests on theory alone. */
#define RESPONSE_UNMEASURED 0.3
/* So many requests that wait behind one stall are one sample. */
#define RESPONSE_CLUSTER 3.0

struct response_knot {
	double busy;  /* the share of the array's ceiling */
	double doubt; /* of the logarithm of its latencies */
	double mean_us;
	struct reals us; /* QUANTILES of them */
};

struct response {
	struct {
		struct response_knot *items; /* rising, from 0; empty if there is no evidence */
		size_t count;
	} knots;
	enum basis basis;
	double samples;	      /* behind its lightest loads */
	double measured_busy; /* the heaviest load with random arrivals */
	double passage_us;    /* of those latencies, on the rig's card and links */
	double array_iops;    /* at a deep queue */
	double array_doubt;
	double chain_iops;  /* what the rig's first chain gave at deep queues; NaN if not probed */
	bool has_own_limit; /* something that the limits model does not know held that back */
	struct load chain;
};

/* At any load below 1. */
struct quantiles response_at(const struct response *response, double busy, double *doubt);

/* The network as it is with queues deep enough for anything. It shares what it does not change. */
struct network response_network(struct pool *pool, const struct response *response,
				const struct network *network);

/* Another array, as so many times the measured one. */
struct response_change {
	double array_iops;
	double chain_iops;
	double phases; /* that a request passes one after the other */
	double fan;    /* drive operations that it waits for at once */
};

struct response response_rescale(struct pool *pool, const struct response *response,
				 struct response_change change);

#endif
