/* The ceilings that come from outside the sweep. */
#include "model/limits/ceilings.h"

#include <math.h>

#include "model/fit/limit.h"

/* Doubts, as standard deviations of logarithms. A probe's noise: */
#define OF_PROBE 0.015
/* A write may cost a card more than the read that it was probed with. */
#define OF_WRITES 0.03
/* A card's volume may stand for more drive requests than it shows. */
#define OF_UNKNOWN_RAID 0.15
/* Frames and packets take up to a fifth of a line rate. */
#define OF_LINE_RATE (log(1 / NEAR_LINE_RATE) / Z_90)

static bool is_on_the_card(const struct probe *probe)
{
	return probe->scope != SCOPE_CARDS && probe->scope != SCOPE_OTHER_CARD;
}

static bool has_figures(const struct probe *probe)
{
	return !probe->invalid && probe->iops > 0;
}

void ceilings_add_fills(struct pool *pool, const struct probes *probes, struct card_fills *fills)
{
	EACH(probe, *probes) {
		double sum = 0;

		EACH(iops, probe->enclosure_iops)
			sum += *iops >= 0 ? *iops : NAN;
		if (has_figures(probe) && probe->kind == PROBE_COMMANDS && probe->reached &&
		    is_on_the_card(probe) && sum > 0 &&
		    probe->enclosure_iops.count == probe->load.enclosures)
			*APPEND(pool, *fills) = (struct card_fill){ probe->enclosure_iops,
								    probe->load.position, true };
	}
}

static struct resource by_requests(const struct network *network, enum resource_kind kind,
				   enum sharing sharing, enum proof proof, double drive_iops)
{
	const struct request_demand *demand = &network->demand;
	const double writes = 1 - demand->read_share;

	return (struct resource){ kind,
				  sharing,
				  proof,
				  drive_iops / demand->drive_requests,
				  proof == PROOF_STATED ? 0
							: writes * (demand->basis == BASIS_ASSUMED
									    ? OF_UNKNOWN_RAID
									    : OF_WRITES),
				  .counts_bytes = false };
}

/* At worst, a link serves one direction at a time. */
static struct resource by_bytes(const struct network *network, enum resource_kind kind,
				enum sharing sharing, enum proof proof, double bytes_per_s)
{
	const struct request_demand *demand = &network->demand;
	const double bytes = demand_link_bytes(demand);
	const double of_duplex =
		log((demand->drive_read_bytes + demand->drive_write_bytes) / bytes) / Z_90;

	return (struct resource){ kind,
				  sharing,
				  proof,
				  bytes_per_s / bytes,
				  hypot(of_duplex, proof == PROOF_NOMINAL ? OF_LINE_RATE : 0),
				  .counts_bytes = true };
}

static void offer_probed(struct pool *pool, struct network *network, struct resource resource)
{
	resource.doubt_below = hypot(resource.doubt_below, OF_PROBE);
	resource.doubt_above = OF_PROBE;
	resources_offer(pool, &network->resources, resource);
}

static double chassis_equivalent(const struct network *network, const struct probe *probe)
{
	double iops = 0;

	for (unsigned i = 0; i < probe->enclosure_iops.count; i++)
		iops += probe->enclosure_iops.items[i] *
			(network->hops.measured > 1
				 ? hops_position_cost(&network->hops, probe->load.position + i)
				 : 1);
	return fmax(iops, probe->iops);
}

static void add_commands(struct pool *pool, const struct probe *probe, struct network *network)
{
	if (is_on_the_card(probe))
		offer_probed(pool, network,
			     by_requests(network, RESOURCE_CARD, SHARED_BY_CHAIN, PROOF_AT_LEAST,
					 chassis_equivalent(network, probe)));
	if (probe->scope == SCOPE_CARDS && probe->reached)
		offer_probed(pool, network,
			     by_requests(network, RESOURCE_PCIE, SHARED_BY_ALL, PROOF_PROBED,
					 probe->iops));
	network->host.seen_iops =
		fmax(network->host.seen_iops, probe->iops / network->demand.drive_requests);
}

static void add_bytes(struct pool *pool, const struct probe *probe, const struct probe *chain,
		      struct network *network)
{
	const struct resource *slot = resources_find(
		&network->resources,
		&(struct resource){ RESOURCE_PCIE, SHARED_BY_CHAIN, .counts_bytes = true });
	struct resource link = by_bytes(network, RESOURCE_LINK, SHARED_BY_CHAIN, PROOF_AT_LEAST,
					probe->bytes_per_s);

	if (probe->reached && probe == chain) {
		link.proof = PROOF_PROBED;
		link.kind = slot && link.iops >= NEAR_LINE_RATE * slot->iops ? RESOURCE_PCIE
									     : RESOURCE_LINK;
	} else if (probe->reached && probe->scope == SCOPE_POSITION && chain &&
		   probe->iops < PROBE_NARROWER * chain->iops) {
		link.proof = PROOF_PROBED;
		link.position = probe->load.position;
	}
	if (is_on_the_card(probe))
		offer_probed(pool, network, link);
	offer_probed(pool, network,
		     by_bytes(network, RESOURCE_PCIE, SHARED_BY_ALL,
			      probe->scope == SCOPE_CARDS && probe->reached ? PROOF_PROBED
									    : PROOF_AT_LEAST,
			      probe->bytes_per_s));
}

void ceilings_add_probed(struct pool *pool, const struct probes *probes, double card_iops,
			 struct network *network)
{
	const struct probe *chain = probes_largest(probes, PROBE_BYTES, SCOPE_CHAIN);

	/* Its noise is in the doubt of the hops. */
	resources_offer(
		pool, &network->resources,
		by_requests(network, RESOURCE_CARD, SHARED_BY_CHAIN, PROOF_PROBED, card_iops));
	EACH(probe, *probes) {
		if (!has_figures(probe))
			continue;
		if (probe->kind == PROBE_COMMANDS)
			add_commands(pool, probe, network);
		if (probe->kind == PROBE_BYTES)
			add_bytes(pool, probe, chain, network);
		if (is_on_the_card(probe))
			network->probed_arrays = MAX_OF(network->probed_arrays, probe->load.arrays);
	}
}

void ceilings_add_nominal(struct pool *pool, const struct link_rates *rates,
			  struct network *network)
{
	struct resources *resources = &network->resources;
	struct resource inner =
		by_bytes(network, RESOURCE_LINK, SHARED_BY_CHAIN, PROOF_NOMINAL, rates->inner);

	inner.position = rates->inner_position;
	resources_offer(
		pool, resources,
		by_bytes(network, RESOURCE_LINK, SHARED_BY_CHAIN, PROOF_NOMINAL, rates->cable));
	resources_offer(pool, resources, inner);
	resources_offer(
		pool, resources,
		by_bytes(network, RESOURCE_PCIE, SHARED_BY_CHAIN, PROOF_NOMINAL, rates->pcie));
	resources_offer(
		pool, resources,
		by_bytes(network, RESOURCE_PCIE, SHARED_BY_ALL, PROOF_NOMINAL, rates->bridge));
}

void ceilings_add_stated(struct pool *pool, const struct stated *stated, const struct rig *rig,
			 bool is_asked, struct network *network)
{
	struct resource all[] = {
		by_requests(network, RESOURCE_CARD, SHARED_BY_CHAIN, PROOF_STATED,
			    stated->card_iops),
		by_bytes(network, RESOURCE_LINK, SHARED_BY_CHAIN, PROOF_STATED,
			 stated->link_bytes_per_s),
		by_bytes(network, RESOURCE_PCIE, SHARED_BY_CHAIN, PROOF_STATED,
			 stated->pcie_bytes_per_s),
		by_bytes(network, RESOURCE_PCIE, SHARED_BY_ALL, PROOF_STATED,
			 stated->bridge_bytes_per_s),
		by_requests(network, RESOURCE_DRIVES, SHARED_BY_ARRAY, PROOF_STATED,
			    stated->drive_iops * MAX_OF(rig->disks_per_array, 1)),
	};

	for (size_t i = 0; i < COUNT_OF(all); i++) {
		const struct resource *known = resources_find(&network->resources, &all[i]);

		all[i].is_asked = is_asked;
		if (is_asked || !known || known->proof != PROOF_AT_LEAST ||
		    known->iops <= all[i].iops)
			resources_offer(pool, &network->resources, all[i]);
	}
}
