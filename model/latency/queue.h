/* How long random arrivals wait for a resource. */
#ifndef RIGFIT_MODEL_LATENCY_QUEUE_H
#define RIGFIT_MODEL_LATENCY_QUEUE_H

#include "model/data/quantiles.h"
#include "model/limits/network.h"

/* The work that comes to one server, which takes the same time for each request of a kind. */
struct work {
	double busy;	/* the share of its time */
	double squares; /* sums over the kinds, of the rate times a power of that time */
	double cubes;
};

/* So many requests a second, of a kind that would fill it at `ceiling_iops`. */
void work_add(struct work *work, double iops, double ceiling_iops);

/* M/G/1, by Pollaczek and Khinchine and by Takács. Infinite if the server is full. */
struct wait queue_at_server(const struct work *work);

/* M/G/c, by Erlang and by Allen and Cunneen, for an array that serves as many at once as give it
 * `ceiling_iops`. */
struct wait queue_at_array(const struct quantiles *unloaded, double ceiling_iops, double busy);

/* The IOPS at which each resource is full; infinite for one that is no ceiling. */
struct stations {
	double of_chain[RESOURCE_KINDS]; /* without the arrays' own */
	double of_all[RESOURCE_KINDS];	 /* without the host */
};

/* For requests that are spread evenly over the chain's arrays. */
struct stations queue_stations(const struct network *network, const struct chain *chain,
			       enum end end);

/* The IOPS at which the first of them is full. */
double stations_least_iops(const struct stations *stations);

/* The time that a request is served by them. */
double stations_passage_us(const struct stations *stations);

#endif
