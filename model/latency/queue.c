/* How long random arrivals wait for a resource. */
#include "model/latency/queue.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>

#define MOST_SERVERS 1e5

void work_add(struct work *work, double iops, double ceiling_iops)
{
	const double service_us = 1e6 / ceiling_iops;

	work->busy += iops / ceiling_iops;
	work->squares += iops / ceiling_iops * service_us;
	work->cubes += iops / ceiling_iops * service_us * service_us;
}

struct wait queue_at_server(const struct work *work)
{
	const double mean_us = work->squares / (2 * (1 - work->busy));

	if (work->busy >= 1)
		return (struct wait){ INFINITY, INFINITY, 0 };
	return (struct wait){ mean_us, mean_us * mean_us + work->cubes / (3 * (1 - work->busy)),
			      0 };
}

/* Erlang's C, for any number of servers, by his B as a ratio of the gamma distribution. */
static double chance_of_waiting(double servers, double busy)
{
	const double blocked = gsl_ran_gamma_pdf(servers * busy, servers + 1, 1) /
			       gsl_cdf_gamma_Q(servers * busy, servers + 1, 1);

	return blocked / (1 - busy * (1 - blocked));
}

struct wait queue_at_array(const struct quantiles *unloaded, double ceiling_iops, double busy)
{
	const double servers = fmin(fmax(ceiling_iops * unloaded->mean_us / 1e6, 1), MOST_SERVERS);
	const double chance = chance_of_waiting(servers, busy);
	/* Stalls of all its servers at once make the variation large, and are in the latency
	 * already. */
	const double scale_us =
		1e6 / ceiling_iops / (1 - busy) * (1 + fmin(quantiles_variation(unloaded), 1)) / 2;

	return (struct wait){ chance * scale_us, chance * (2 - chance) * scale_us * scale_us, 0 };
}

/* Only the requests to the enclosures behind a link pass it. */
static double link_iops(const struct resource *link, const struct chain *chain, enum end end)
{
	const double behind = fmin((double)chain->position + chain->enclosures - link->position,
				   chain->enclosures);

	return behind > 0 ? resource_iops(link, end, 0) * chain->enclosures / behind : INFINITY;
}

struct stations queue_stations(const struct network *network, const struct chain *chain,
			       enum end end)
{
	struct stations stations;

	for (enum resource_kind kind = RESOURCE_UNKNOWN; kind < RESOURCE_KINDS; kind++)
		stations.of_chain[kind] = stations.of_all[kind] = INFINITY;
	EACH(resource, network->resources) {
		double *iops =
			&(resource->sharing == SHARED_BY_ALL ? stations.of_all
							     : stations.of_chain)[resource->kind];

		if (resource->sharing == SHARED_BY_ARRAY || resource->proof == PROOF_AT_LEAST)
			continue;
		*iops = fmin(*iops, resource->sharing == SHARED_BY_ALL
					    ? resource_iops(resource, end, 0)
				    : resource->position
					    ? link_iops(resource, chain, end)
					    : network_ceiling_iops(network, resource, chain, end));
	}
	return stations;
}

double stations_passage_us(const struct stations *stations)
{
	double us = 0;

	for (enum resource_kind kind = RESOURCE_UNKNOWN; kind < RESOURCE_KINDS; kind++)
		us += 1e6 / stations->of_chain[kind] + 1e6 / stations->of_all[kind];
	return us;
}

double stations_least_iops(const struct stations *stations)
{
	double iops = INFINITY;

	for (enum resource_kind kind = RESOURCE_UNKNOWN; kind < RESOURCE_KINDS; kind++)
		iops = fmin(iops, fmin(stations->of_chain[kind], stations->of_all[kind]));
	return iops;
}
