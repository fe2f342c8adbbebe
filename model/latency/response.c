/* How one array's latency rises with its load. */
#include "model/latency/response.h"

#include <math.h>
#include <string.h>

#include "model/limits/fitter.h"

/* So many in flight that no array waits for its next request. */
#define ANY_DEPTH 1e4

/* Waits grow about as this does. */
static double stretch(double busy)
{
	return 1 / (1 - busy);
}

struct quantiles response_at(const struct response *response, double busy, double *doubt)
{
	const struct response_knot *below = response->knots.items;

	while (below + 2 < response->knots.items + response->knots.count && below[1].busy < busy)
		below++;

	const struct response_knot *above = below + 1;
	const double along = (stretch(busy) - stretch(below->busy)) /
			     (stretch(above->busy) - stretch(below->busy));
	struct quantiles q = { .mean_us =
				       below->mean_us + along * (above->mean_us - below->mean_us) };

	for (unsigned i = 0; i < QUANTILES; i++)
		q.us[i] =
			fmax(below->us.items[i] + along * (above->us.items[i] - below->us.items[i]),
			     i ? q.us[i - 1] : 0);
	*doubt = below->doubt + fmin(along, 1) * (above->doubt - below->doubt);
	return q;
}

struct network response_network(struct pool *pool, const struct response *response,
				const struct network *network)
{
	struct resource array = { RESOURCE_DRIVES,	 SHARED_BY_ARRAY,
				  PROOF_PROBED,		 response->array_iops,
				  response->array_doubt, response->array_doubt,
				  .counts_bytes = false };
	const struct chain chain = load_chain(&response->chain);
	struct network deep = *network;

	deep.resources = (struct resources){ 0 };
	deep.in_flight = ANY_DEPTH;
	EACH(resource, network->resources) {
		if (resource->sharing != SHARED_BY_ARRAY)
			*APPEND(pool, deep.resources) = *resource;
		else if (resource->is_asked)
			array = *resource;
		else if (resource->kind == RESOURCE_MD && !array.is_asked &&
			 resource->iops < response->array_iops / NEAR_CEILING &&
			 resource->iops > NEAR_CEILING * response->array_iops)
			array.kind = RESOURCE_MD;
	}
	*APPEND(pool, deep.resources) = array;
	if (!(response->chain_iops > 0))
		return deep;

	/* Deep queues on the whole chain say more of its ceiling than the sweep's bend does. */
	const struct resource own = { network->follows_curve ? network->curve_kind
							     : RESOURCE_UNKNOWN,
				      SHARED_BY_CHAIN,
				      PROOF_REACHED,
				      response->chain_iops,
				      response->array_doubt,
				      response->array_doubt,
				      .counts_bytes = false };
	struct resource card = own;
	const struct resource *known;

	card.kind = RESOURCE_CARD;
	known = resources_find(&deep.resources, &card);
	card.iops *= hops_of_chain(&network->hops, &chain, network->full_arrays).cost;
	if (response->has_own_limit && !(known && known->is_asked))
		resources_offer(pool, &deep.resources,
				known && own.kind != RESOURCE_DRIVES ? card : own);
	if (response->has_own_limit || network->follows_curve)
		deep.corrections.count = 0;
	deep.follows_curve = false;
	return deep;
}

struct response response_rescale(struct pool *pool, const struct response *response,
				 struct response_change change)
{
	struct response scaled = *response;

	scaled.knots.items = NULL;
	scaled.knots.count = 0;
	scaled.basis = BASIS_ASSUMED;
	scaled.array_iops *= change.array_iops;
	scaled.chain_iops *= change.chain_iops;
	scaled.passage_us *= change.phases;
	EACH(knot, response->knots) {
		struct response_knot *copy = APPEND(pool, scaled.knots);
		struct quantiles own = { .mean_us = knot->mean_us };

		memcpy(own.us, knot->us.items, sizeof(own.us));

		const struct quantiles slowest = quantiles_of_slowest(&own, change.fan);

		*copy = (struct response_knot){ knot->busy, hypot(knot->doubt, RESPONSE_UNMEASURED),
						.mean_us = slowest.mean_us * change.phases };
		for (unsigned i = 0; i < QUANTILES; i++)
			*APPEND(pool, copy->us) = slowest.us[i] * change.phases;
	}
	return scaled;
}
