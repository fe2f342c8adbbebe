/* Fits the limits model. */
#include "model/limits/fit.h"

#include <math.h>

#include "model/limits/arrays.h"
#include "model/limits/bend.h"
#include "model/limits/ceilings.h"

/* A load this far above a ceiling shows that the ceiling is not this workload's. */
#define PAST_CEILING 1.10
/* Of a point, where there are no repeats to tell. */
#define NOISE_OF_ONE 0.02

/* A cache, merged requests or a misread link let a load pass what seemed a ceiling. */
static void drop_disproved(const struct fitter *f, struct strings *caveats)
{
	EACH(resource, f->network->resources) {
		EACH(summary, *f->from->summaries) {
			if (resource->proof == PROOF_AT_LEAST ||
			    fitter_share_of(f, resource, summary) <=
				    (resource->proof == PROOF_PROBED ? PAST_CEILING : 1 + f->noise))
				continue;
			if (resource->proof == PROOF_STATED)
				strings_addf(f->pool, caveats,
					     "more was measured than [limits] allows %s, so that "
					     "figure is not used",
					     resource_describe(resource->kind));
			resource->proof = PROOF_AT_LEAST;
		}
	}
}

static void add_lower_bounds(const struct fitter *f)
{
	const bool by_bytes = demand_link_bytes(&f->network->demand) > 0;
	struct resources *resources = &f->network->resources;
	double iops = 0;

	EACH(summary, *f->from->summaries)
		iops = fmax(iops, summary->iops);
	resources_offer(f->pool, resources,
			(struct resource){ RESOURCE_CARD, SHARED_BY_CHAIN, PROOF_AT_LEAST, iops,
					   .counts_bytes = false });
	if (by_bytes) {
		resources_offer(f->pool, resources,
				(struct resource){ RESOURCE_LINK, SHARED_BY_CHAIN, PROOF_AT_LEAST,
						   iops, .counts_bytes = true });
		resources_offer(f->pool, resources,
				(struct resource){ RESOURCE_PCIE, SHARED_BY_ALL, PROOF_AT_LEAST,
						   iops, .counts_bytes = true });
	}
}

/* Cards in slots of their own share no link, and NVMe drives have neither card nor cable. */
static void name_by_topology(const struct fitter *f)
{
	const struct resources unnamed = f->network->resources;

	f->network->resources = (struct resources){ 0 };
	EACH(resource, unnamed) {
		if (resource->proof == PROOF_AT_LEAST && resource->sharing == SHARED_BY_ALL &&
		    isinf(f->links.bridge))
			continue;
		if (!f->links.has_card &&
		    (resource->kind == RESOURCE_CARD || resource->kind == RESOURCE_LINK))
			resource->kind = RESOURCE_PCIE;
		else if (f->trend.last->disks_are_shared && resource->sharing == SHARED_BY_CHAIN &&
			 resource->proof <= PROOF_PROBED)
			resource->kind = RESOURCE_DRIVES;
		resources_offer(f->pool, &f->network->resources, *resource);
	}
}

static void add_corrections(const struct fitter *f)
{
	struct network *network = f->network;

	EACH(summary, *f->from->summaries) {
		const struct chain chain = load_chain(&summary->load);
		const double iops = fitter_smooth_iops(f, summary);
		const double on_curve =
			network->follows_curve
				? curve_estimate(f->from->curve, f->from->dae, &summary->load).iops
				: INFINITY;
		const double of_chain =
			iops / fmin(network_solve(network, &chain, END_LIKELY), on_curve);
		const double of_host =
			iops / host_ceiling_iops(&network->host, chain.arrays, END_LIKELY);
		const bool by_host = of_host > of_chain;

		*APPEND(f->pool, network->corrections) =
			(struct correction){ summary->load, by_host ? fmax(of_chain, 1) : of_chain,
					     by_host ? of_host : fmax(of_host, 1) };
	}
}

/* As measured, or else as the workload asks. A paced one fills its queues only when it is held
 * back. */
static double in_flight(const struct network_sources *from, const struct summary *last)
{
	const double asked = workload_count(&from->workload, "iodepth") *
			     (from->fixed_jobs ? (double)from->fixed_jobs / last->load.arrays
					       : workload_count(&from->workload, "numjobs"));
	const double measured = last->iops * last->latency_us / 1e6 / last->load.arrays;

	return measured > 0 && !workload_is_paced(&from->workload) &&
			       fabs(measured / asked - 1) > 1 - UNQUEUED
		       ? measured
		       : asked;
}

static void fit_shared(const struct fitter *f, struct strings *caveats)
{
	const struct network_sources *from = f->from;
	struct card_fills fills = { 0 };
	double card_iops;

	ceilings_add_fills(f->pool, from->probes, &fills);
	f->network->hops = hops_fit(f->pool, &fills, &card_iops);
	ceilings_add_nominal(f->pool, &f->links, f->network);
	ceilings_add_probed(f->pool, from->probes, card_iops, f->network);
	ceilings_add_stated(f->pool, &from->rig->limits, from->rig, false, f->network);
	drop_disproved(f, caveats);
	add_lower_bounds(f);
	bend_explain(f, &fills);
}

/* What a request costs beyond its array does not depend on how many are in flight. */
static void borrow_shared(const struct fitter *f)
{
	const struct network *donor = f->from->donor;
	struct network *network = f->network;

	EACH(resource, donor->resources)
		if (resource->sharing != SHARED_BY_ARRAY ||
		    (resource->proof == PROOF_STATED && resource->kind != RESOURCE_PACE))
			*APPEND(f->pool, network->resources) = *resource;
	network->hops = donor->hops;
	network->host = donor->host;
	network->probed_arrays = donor->probed_arrays;
	network->fullest_arrays = donor->fullest_arrays;
	network->follows_curve = donor->follows_curve;
	network->curve_kind = donor->curve_kind;
}

/* The donor's corrections are those of full resources, so they count as far as these are as full.
 */
static void borrow_corrections(const struct fitter *f)
{
	const struct network *donor = f->from->donor;

	EACH(known, donor->corrections) {
		const struct chain chain = load_chain(&known->load);
		const double fullness = fmin(network_solve(f->network, &chain, END_LIKELY) /
						     network_solve(donor, &chain, END_LIKELY),
					     1);

		if (known->load.arrays > f->trend.last->load.arrays && fullness > NEAR_CEILING)
			*APPEND(f->pool, f->network->corrections) = (struct correction){
				known->load,
				pow(known->of_chain,
				    (fullness - NEAR_CEILING) / (1 - NEAR_CEILING)),
				known->of_host
			};
	}
}

struct network network_fit(struct pool *pool, const struct network_sources *from,
			   struct strings *caveats)
{
	const struct cpu_info *cpu = &from->rig->machine.cpu;
	const double noise = summaries_noise(from->summaries);
	struct network network = {
		.host = host_fit(from->summaries, from->cpu,
				 cpu->threads >= 1  ? cpu->threads
				 : from->fixed_jobs ? (double)from->fixed_jobs
						    : NAN,
				 cpu->threads > cpu->cores),
		.demand = demand_fit(from->rig, &from->workload, from->summaries),
		.has_fixed_jobs = from->fixed_jobs,
		.full_arrays = from->rig->arrays_per_enclosure,
	};
	struct fitter f = { pool,
			    from,
			    &network,
			    summaries_trend(from->summaries),
			    links_rates(&from->rig->machine),
			    isnan(noise) ? NOISE_OF_ONE : noise,
			    0 };

	if (!f.trend.first || !summaries_fullest(from->summaries, 0, 1))
		return network;
	f.first_iops = f.trend.first->iops / f.trend.first->load.arrays;
	network.in_flight = in_flight(from, f.trend.last);
	network.fullest_arrays = f.trend.last->load.arrays;
	if (from->donor)
		borrow_shared(&f);
	else
		fit_shared(&f, caveats);
	arrays_fit(&f);
	name_by_topology(&f);
	add_corrections(&f);
	if (from->donor)
		borrow_corrections(&f);
	return network;
}

bool network_has_evidence(const struct network *network)
{
	EACH(resource, network->resources)
		if (resource->proof == PROOF_STATED || resource->proof == PROOF_NOMINAL ||
		    (resource->proof == PROOF_REACHED && resource->counts_bytes))
			return true;
	return network->probed_arrays || !isnan(network->host.cores + network->host.at_iops);
}
