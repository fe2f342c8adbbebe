/* A build as a closed network of resources. */
#include "model/limits/network.h"

#include <math.h>

/* Half of 1 + the squared variation of a service time: cards and links take even times, drives do
 * not. */
#define EVEN 0.5
#define RANDOM 1.0
/* Of a card's logarithm, each time that its busy drives double past those that were measured. */
#define DOUBT_PER_DOUBLING 0.01
#define MOST_STATIONS 16
#define HALVINGS 40

static double array_iops(const struct network *network, enum end end)
{
	double iops = INFINITY;

	EACH(resource, network->resources)
		if (resource->sharing == SHARED_BY_ARRAY && resource->proof != PROOF_AT_LEAST)
			iops = fmin(iops, resource_iops(resource, end, 0));
	return iops;
}

static double card_iops(const struct network *network, const struct resource *card,
			const struct chain *chain, enum end end)
{
	const struct hop_knot hop = hops_of_chain(&network->hops, chain, network->full_arrays);
	const double doublings = log2(
		fmax((double)chain->arrays /
			     MAX_OF(MAX_OF(network->probed_arrays, network->fullest_arrays), 1),
		     1));
	const double more =
		card->proof == PROOF_STATED && chain->position + chain->enclosures == 1
			? 0
			: hypot(hop.doubt, end == END_LOW ? DOUBT_PER_DOUBLING * doublings : 0);
	const double iops = resource_iops(card, end, more) / hop.cost;

	/* However little a hop costs, it is no gain. */
	return network->hops.measured > 1
		       ? iops
		       : fmin(iops, resource_iops(card, end,
						  network->hops.count ? network->hops.items[0].doubt
								      : 0));
}

/* The arrays before a link between two enclosures are not held back by it. */
static double inner_link_iops(const struct network *network, const struct resource *link,
			      const struct chain *chain, enum end end)
{
	if (link->position >= chain->position + chain->enclosures)
		return INFINITY;
	if (link->position <= chain->position)
		return resource_iops(link, end, 0);

	const bool is_filled = chain->arrays > (chain->enclosures - 1.0) * network->full_arrays;
	const double before =
		link->position *
		(is_filled ? network->full_arrays : (double)chain->arrays / chain->enclosures);

	return resource_iops(link, end, 0) + before * array_iops(network, end);
}

double network_ceiling_iops(const struct network *network, const struct resource *resource,
			    const struct chain *chain, enum end end)
{
	if (resource->sharing == SHARED_BY_ALL)
		return INFINITY;
	if (resource->sharing == SHARED_BY_ARRAY)
		return chain->arrays * resource_iops(resource, end, 0);
	if (resource->kind == RESOURCE_CARD)
		return card_iops(network, resource, chain, end);
	return resource->position ? inner_link_iops(network, resource, chain, end)
				  : resource_iops(resource, end, 0);
}

/*
 * The mean number of requests at a server that is so busy, of `most` that can come to it. It is
 * Pollaczek and Khinchine's, with Schweitzer's correction: a request does not queue behind itself.
 */
static double queue_at(double busy, double most, double variation)
{
	const double seen = busy * (most - 1) / (most - 1 + variation);

	return busy + variation * busy * seen / (1 - seen);
}

struct circuit {
	double arrays;
	double in_flight;  /* of one array */
	double depth_iops; /* what the chain would give if nothing queued */
	double drives_iops;
	double shared_iops[MOST_STATIONS];
	size_t count;
	double most_iops;
};

static double in_flight_at(const struct circuit *s, double iops)
{
	const double all = s->arrays * s->in_flight;
	double requests = all * iops / s->depth_iops +
			  s->arrays * queue_at(iops / s->drives_iops, s->in_flight, RANDOM);

	for (size_t i = 0; i < s->count; i++)
		requests += queue_at(iops / s->shared_iops[i], all, EVEN);
	return requests;
}

/* An array's ceiling is what it gives at this depth. Its drives must be a little faster than that.
 */
static double drives_behind(const struct circuit *s, double arrays_iops)
{
	const double queued = s->in_flight * (1 - arrays_iops / s->depth_iops);

	return queued > 0 ? arrays_iops * (1 / queued + (s->in_flight - 1) / s->in_flight)
			  : INFINITY;
}

static struct circuit circuit_of(const struct network *network, const struct chain *chain,
				 enum end end)
{
	struct circuit s = { chain->arrays, fmax(network->in_flight, 1), INFINITY, INFINITY,
			     .most_iops = INFINITY };
	double arrays_iops = INFINITY;

	EACH(resource, network->resources) {
		const double iops = network_ceiling_iops(network, resource, chain, end);

		s.most_iops = fmin(s.most_iops, iops);
		if (resource->proof == PROOF_AT_LEAST || resource->kind == RESOURCE_PACE ||
		    resource->position)
			continue;
		if (resource->kind == RESOURCE_DEPTH)
			s.depth_iops = iops;
		else if (resource->sharing == SHARED_BY_ARRAY)
			arrays_iops = fmin(arrays_iops, iops);
		else if (isfinite(iops) && s.count < MOST_STATIONS)
			s.shared_iops[s.count++] = iops;
	}
	s.drives_iops = isfinite(arrays_iops) ? drives_behind(&s, arrays_iops) : INFINITY;
	return s;
}

double network_solve(const struct network *network, const struct chain *chain, enum end end)
{
	const struct circuit s = circuit_of(network, chain, end);
	double low = 0;
	double high = s.most_iops;

	if (isinf(high) || in_flight_at(&s, high) <= s.arrays * s.in_flight * (1 + 1e-9))
		return high;
	for (unsigned i = 0; i < HALVINGS; i++) {
		const double middle = (low + high) / 2;

		if (in_flight_at(&s, middle) < s.arrays * s.in_flight)
			low = middle;
		else
			high = middle;
	}
	return high;
}

double network_unqueued_iops(const struct network *network, const struct chain *chain, enum end end)
{
	const struct circuit s = circuit_of(network, chain, end);
	const double all = s.arrays * s.in_flight;
	double seconds = all / s.depth_iops;

	for (size_t i = 0; i < s.count; i++)
		seconds += 1 / s.shared_iops[i];
	return all / seconds;
}

struct correction network_correction(const struct network *network, const struct chain *chain)
{
	struct correction below = { { 0 }, 1, 1 };
	struct correction above = below;

	EACH(known, network->corrections) {
		if (known->load.position != chain->position ||
		    known->load.enclosures != chain->enclosures)
			continue;
		if (known->load.arrays <= chain->arrays && known->load.arrays > below.load.arrays)
			below = *known;
		if (known->load.arrays > chain->arrays &&
		    (!above.load.arrays || known->load.arrays < above.load.arrays))
			above = *known;
	}

	const double from = below.load.arrays;
	const double to = above.load.arrays;
	const double of_below = to > 0 ? (to - chain->arrays) / (to - from) : from / chain->arrays;

	return (struct correction){
		chain_load(chain),
		pow(below.of_chain, of_below) * pow(above.of_chain, 1 - of_below),
		pow(below.of_host, of_below) * pow(above.of_host, 1 - of_below)
	};
}
