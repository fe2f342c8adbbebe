/* Fits the limits model. */
#include "model/limits/fit.h"

#include <math.h>

#include "base/words.h"
#include "model/limits/ceilings.h"

/* A load this near to a known ceiling is held by it. */
#define NEAR_CEILING 0.85
#define NEAR_LINE_RATE 0.80
/* A load this far above a ceiling shows that the ceiling is not this workload's. */
#define PAST_CEILING 1.10
#define NEAR_PACE 0.97
#define MD_IS_FULL 0.90
#define DISKS_BUSY 0.7
/* An array that gives this much of its depth over its unloaded latency queues for nothing. */
#define UNQUEUED 0.8
/* Arrays that keep less than this of the first one's IOPS hold each other back. */
#define KEPT 0.95
/* Where probes show room to spare, a smaller loss is put down to uneven drives. */
#define KEPT_WITH_ROOM 0.8
#define KEPT_PAST_KNEE 0.7
/* How arrays of one kind differ; the standard deviation of a logarithm, as are the next two. */
#define ARRAY_SCATTER 0.05
#define NOISE_OF_ONE 0.02
#define OF_PROJECTION 0.2
#define ROUNDS 8
#define MOST_CALIBRATION 1.25

struct fitter {
	struct pool *pool;
	const struct network_sources *from;
	struct network *network;
	struct trend trend;
	struct link_rates links;
	double noise;
	double first_iops; /* of one array, on the lightest load */
};

/* The curve has smoothed the chassis's loads, and set bad points aside. */
static double smooth_iops(const struct fitter *f, const struct summary *summary)
{
	return load_is_chassis(&summary->load) && f->from->curve->knots.count
		       ? curve_estimate(f->from->curve, f->from->dae, &summary->load).iops
		       : summary->iops;
}

static double share_of(const struct fitter *f, const struct resource *resource,
		       const struct summary *summary)
{
	const struct chain chain = load_chain(&summary->load);

	return summary->iops /
	       (resource->sharing == SHARED_BY_ALL
			? resource_iops(resource, END_LIKELY, 0)
			: network_ceiling_iops(f->network, resource, &chain, END_LIKELY));
}

/* The known resource, other than an array's own, that holds this load; NULL if none does. */
static struct resource *holder_of(const struct fitter *f, const struct summary *summary)
{
	struct resource *fullest = NULL;

	EACH(resource, f->network->resources)
		if (resource->sharing != SHARED_BY_ARRAY &&
		    share_of(f, resource, summary) >=
			    (resource->proof == PROOF_NOMINAL ? NEAR_LINE_RATE : NEAR_CEILING) &&
		    (!fullest || share_of(f, resource, summary) > share_of(f, fullest, summary)))
			fullest = resource;
	return fullest;
}

static double kept_by(const struct fitter *f, const struct summary *summary)
{
	return summary->iops / summary->load.arrays / f->first_iops;
}

static bool is_host_bound(const struct fitter *f, const struct summary *summary)
{
	return f->network->host.is_full &&
	       summary->cpu_cores >= NEAR_CEILING * f->network->host.cores;
}

/* A cache, merged requests or a misread link let a load pass what seemed a ceiling. */
static void drop_disproved(const struct fitter *f, struct strings *caveats)
{
	EACH(resource, f->network->resources) {
		EACH(summary, *f->from->summaries) {
			if (resource->proof == PROOF_AT_LEAST ||
			    share_of(f, resource, summary) <=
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
	struct resources *resources = &f->network->resources;
	size_t kept = 0;

	EACH(resource, *resources) {
		if (resource->proof == PROOF_AT_LEAST && resource->sharing == SHARED_BY_ALL &&
		    isinf(f->links.bridge))
			continue;
		if (!f->links.has_card &&
		    (resource->kind == RESOURCE_CARD || resource->kind == RESOURCE_LINK))
			resource->kind = RESOURCE_PCIE;
		else if (f->trend.last->disks_are_shared && resource->sharing == SHARED_BY_CHAIN &&
			 resource->proof <= PROOF_PROBED)
			resource->kind = RESOURCE_DRIVES;
		resources->items[kept++] = *resource;
	}
	resources->count = kept;
}

/* Near its knee, a resource is not yet full. */
static bool is_past_the_knee(const struct fitter *f, const struct summary *summary)
{
	return kept_by(f, summary) < KEPT_PAST_KNEE ||
	       (f->trend.knee && !summary->load.position &&
		summary->load.arrays > f->trend.knee->load.arrays);
}

/* The loads of the sweep that filled the card. Of the chassis's, the fullest is nearest to a large
 * build. */
static void add_fills(const struct fitter *f, struct card_fills *fills)
{
	const struct summary *chassis = summaries_fullest(f->from->summaries, 0, 1);

	EACH(summary, *f->from->summaries) {
		const struct load *load = &summary->load;

		if ((load_is_chassis(load) && summary != chassis) || !is_past_the_knee(f, summary))
			continue;

		struct card_fill *fill = APPEND(f->pool, *fills);
		const double each = chassis->load.arrays;
		double left = load->arrays;

		fill->first = load->position;
		for (unsigned i = 0; i < load->enclosures; i++) {
			const double here = i + 1 == load->enclosures ? left : fmin(each, left - 1);

			*APPEND(f->pool, fill->iops) =
				smooth_iops(f, summary) * fmax(here, 0) / load->arrays;
			left -= fmax(here, 0);
		}
	}
}

static void reach(const struct fitter *f, struct resource *resource, double iops)
{
	resource->proof = PROOF_REACHED;
	resource->iops = iops;
	resource->doubt_below = resource->doubt_above =
		resource->kind == RESOURCE_CARD ? 0 : f->noise / sqrt(f->trend.last->repeats);
}

static void reach_card(const struct fitter *f, struct card_fills *fills, bool is_sure)
{
	struct resource *card = resources_find(
		&f->network->resources,
		&(struct resource){ RESOURCE_CARD, SHARED_BY_CHAIN, .counts_bytes = false });
	double iops;

	add_fills(f, fills);
	f->network->hops = hops_fit(f->pool, fills, &iops);
	if (is_sure && card)
		reach(f, card, iops);
}

static bool probes_show_room(const struct fitter *f)
{
	return f->network->probed_arrays && !holder_of(f, f->trend.last) &&
	       f->network->host.seen_iops > f->trend.last->iops / KEPT_WITH_ROOM;
}

/* By a known resource, by the card, or else by the curve. */
static void explain_bend(const struct fitter *f, struct card_fills *fills)
{
	struct network *network = f->network;
	const struct summary *last = f->trend.last;
	const double least = probes_show_room(f)
				     ? KEPT_WITH_ROOM
				     : fmin(KEPT, 1 - 2 * f->noise / sqrt(last->repeats));
	struct resource *holder = holder_of(f, last);

	if (network->host.is_full || (!f->trend.knee && kept_by(f, last) >= least) ||
	    (holder && !is_past_the_knee(f, last)))
		return;
	if (holder && holder->kind == RESOURCE_CARD) {
		reach_card(f, fills, true);
	} else if (holder) {
		reach(f, holder,
		      holder->iops * share_of(f, holder, last) * smooth_iops(f, last) / last->iops);
	} else if (f->from->curve->has_saturated && network->hops.measured > 1) {
		reach_card(f, fills, true);
	} else if (f->from->curve->knots.count) {
		network->follows_curve = true;
		if (f->trend.knee)
			reach_card(f, fills, false);
		network->curve_kind =
			!f->trend.knee		 ? RESOURCE_UNKNOWN
			: last->disks_are_shared ? RESOURCE_DRIVES
			: network->has_fixed_jobs && last->disk_busy_share < DISKS_BUSY
				? RESOURCE_DEPTH
			: f->links.has_card ? RESOURCE_CARD
					    : RESOURCE_PCIE;
	}
}

/* What one array would give if nothing queued, by its probe; NaN without one. */
static double unqueued_iops(const struct fitter *f)
{
	EACH(probe, *f->from->probes)
		if (probe->kind == PROBE_LATENCY && !probe->invalid && probe->latency_us > 0 &&
		    words_equal(probe->workload, f->from->workload.name))
			return f->network->in_flight / probe->latency_us * 1e6;
	return NAN;
}

static enum resource_kind array_limit(const struct fitter *f, double unqueued)
{
	const struct summary *first = f->trend.first;

	if (f->first_iops >= NEAR_PACE * workload_pace_iops(&f->from->workload))
		return RESOURCE_PACE;
	if (f->network->host.spins)
		return RESOURCE_UNKNOWN;
	if (first->md_thread_share >= MD_IS_FULL)
		return RESOURCE_MD;
	if (workload_is_paced(&f->from->workload) &&
	    !(first->iops * first->latency_us / 1e6 >=
	      UNQUEUED * first->load.arrays * f->network->in_flight))
		return RESOURCE_PACE;
	if (unqueued > 0)
		return f->first_iops >= UNQUEUED * unqueued ? RESOURCE_DEPTH : RESOURCE_DRIVES;
	return f->network->in_flight <= 1 ||
			       (first->disk_busy_share > 0 && first->disk_busy_share < DISKS_BUSY)
		       ? RESOURCE_DEPTH
		       : RESOURCE_DRIVES;
}

static bool is_free(const struct fitter *f, const struct summary *summary)
{
	if (f->trend.knee &&
	    (summary->load.position || summary->load.arrays > f->trend.knee->load.arrays ||
	     (summary == f->trend.knee &&
	      (summary == f->trend.first || kept_by(f, summary) < KEPT))))
		return false;
	return f->network->follows_curve ? summary == f->trend.first
					 : !holder_of(f, summary) && !is_host_bound(f, summary);
}

struct misfit {
	double mean; /* of the logarithm of measured over solved */
	double arrays;
	double repeats;
};

/* A fuller load has more of the drives in it, and so counts for more. */
static struct misfit misfit_of_free_loads(const struct fitter *f)
{
	struct misfit misfit = { 0 };
	double weights = 0;

	EACH(summary, *f->from->summaries) {
		const struct chain chain = load_chain(&summary->load);
		const double weight = pow(chain.arrays, 2) * summary->repeats;

		if (!is_free(f, summary))
			continue;
		misfit.mean += weight * log((f->network->follows_curve ? smooth_iops(f, summary)
								       : summary->iops) /
					    network_solve(f->network, &chain, END_LIKELY));
		misfit.arrays = fmax(misfit.arrays, chain.arrays);
		misfit.repeats += summary->repeats;
		weights += weight;
	}
	misfit.mean = weights > 0 ? misfit.mean / weights : 0;
	return misfit;
}

static void scale_arrays(struct network *network, double factor)
{
	EACH(resource, network->resources)
		if (resource->sharing == SHARED_BY_ARRAY && resource->proof <= PROOF_PROJECTED)
			resource->iops *= factor;
}

static void add_arrays(const struct fitter *f)
{
	const double unqueued = unqueued_iops(f);
	const enum resource_kind kind = array_limit(f, unqueued);
	const double pace_iops = workload_pace_iops(&f->from->workload);
	struct resources *resources = &f->network->resources;
	struct resource own = { kind, SHARED_BY_ARRAY, PROOF_AT_LEAST, f->first_iops,
				.counts_bytes = false };

	if (kind != RESOURCE_PACE || isnan(pace_iops)) {
		EACH(summary, *f->from->summaries)
			own.proof = is_free(f, summary) ? PROOF_REACHED : own.proof;
		resources_offer(f->pool, resources, own);
	}
	resources_offer(f->pool, resources,
			(struct resource){ RESOURCE_PACE, SHARED_BY_ARRAY, PROOF_STATED, pace_iops,
					   .counts_bytes = false });
	resources_offer(
		f->pool, resources,
		(struct resource){ RESOURCE_MD, SHARED_BY_ARRAY, PROOF_PROJECTED,
				   f->first_iops / fmin(f->trend.first->md_thread_share, 1) *
					   (f->trend.first->md_thread_share > 0),
				   0, OF_PROJECTION, .counts_bytes = false });
	resources_offer(f->pool, resources,
			(struct resource){ RESOURCE_DEPTH, SHARED_BY_ARRAY, PROOF_PROBED,
					   fmax(unqueued, f->first_iops) * (unqueued > 0),
					   .counts_bytes = false });
	own.kind = RESOURCE_DRIVES;
	own.proof = PROOF_AT_LEAST;
	resources_offer(f->pool, resources, own);
}

/* So that the network gives what the free loads did. */
static void calibrate(const struct fitter *f)
{
	struct misfit misfit = { 0 };
	double scale = 1;

	for (unsigned round = 0; round < ROUNDS; round++) {
		misfit = misfit_of_free_loads(f);

		const double next = fmin(scale * exp(misfit.mean), MOST_CALIBRATION);

		scale_arrays(f->network, next / scale);
		scale = next;
	}

	/* Arrays that lost a little as others were added may lose more. */
	const double loss =
		is_free(f, f->trend.last) ? fmax(-log(kept_by(f, f->trend.last)), 0) / Z_90 : 0;
	const double doubt = hypot(ARRAY_SCATTER / sqrt(fmax(misfit.arrays, 1)),
				   f->noise / sqrt(fmax(misfit.repeats, 1)));

	EACH(resource, f->network->resources) {
		if (resource->sharing != SHARED_BY_ARRAY || resource->proof == PROOF_STATED)
			continue;
		if (resource->proof == PROOF_AT_LEAST)
			resource->iops *= fmin(scale, 1);
		resource->doubt_below = resource->kind == RESOURCE_PACE ? 0 : hypot(doubt, loss);
		resource->doubt_above = fmax(resource->doubt_above, doubt);
	}
}

static void add_corrections(const struct fitter *f)
{
	struct network *network = f->network;

	EACH(summary, *f->from->summaries) {
		const struct chain chain = load_chain(&summary->load);
		const double iops = smooth_iops(f, summary);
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
	struct card_fills fills = { 0 };
	double card_iops;

	if (!f.trend.first || !summaries_fullest(from->summaries, 0, 1))
		return network;
	f.first_iops = f.trend.first->iops / f.trend.first->load.arrays;
	network.in_flight = in_flight(from, f.trend.last);
	network.fullest_arrays = f.trend.last->load.arrays;
	ceilings_add_fills(pool, from->probes, &fills);
	network.hops = hops_fit(pool, &fills, &card_iops);
	ceilings_add_nominal(pool, &f.links, &network);
	ceilings_add_probed(pool, from->probes, card_iops, &network);
	ceilings_add_stated(pool, &from->rig->limits, from->rig, false, &network);
	drop_disproved(&f, caveats);
	add_lower_bounds(&f);
	explain_bend(&f, &fills);
	add_arrays(&f);
	calibrate(&f);
	name_by_topology(&f);
	add_corrections(&f);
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
