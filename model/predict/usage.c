/* How full each resource of a build is. */
#include "model/predict/usage.h"

#include <math.h>
#include <stdlib.h>

#include "base/units.h"
#include "base/words.h"

#define WORTH_ADVICE 0.9

struct survey {
	struct pool *pool;
	struct usages usages;
	double iops;
};

const struct usage *usages_find(const struct usages *usages, enum resource_kind kind)
{
	EACH(usage, *usages)
		if (usage->kind == kind)
			return usage;
	return NULL;
}

/* Of several of one kind, the fullest counts, and a known ceiling outranks any lower bound. Returns
 * its load. */
static double note(struct survey *s, enum resource_kind kind, enum proof proof, double ceiling,
		   double least)
{
	const struct usage *found = usages_find(&s->usages, kind);
	const double share = proof == PROOF_AT_LEAST ? NAN : s->iops / ceiling;

	if (isinf(least))
		return 0;

	struct usage *usage =
		found ? &s->usages.items[found - s->usages.items] : APPEND(s->pool, s->usages);

	if (!found || share > usage->utilization ||
	    (isnan(usage->utilization) && (share >= 0 || least < usage->least_iops)))
		*usage = (struct usage){ kind,	proof, isnan(share) ? NAN : ceiling,
					 share, least, proof_basis(proof) };
	return isnan(share) ? 0 : share;
}

/* The paper's model and the curve know of one limit, without knowing whose it is. */
static double note_curve(struct survey *s, const struct part *part, enum resource_kind *kind)
{
	const struct workload_model *model = part->model;
	const struct load load = chain_load(&part->chain);
	const bool is_level =
		model->family == MODEL_CHASSIS || model->chassis.saturation_arrays ||
		(model->family == MODEL_LIMITS && summaries_trend(&model->measured).knee);
	const struct offer offer = offer_of_chain(model, &part->chain);

	*kind = model->family == MODEL_LIMITS ? model->limits.curve_kind
		: is_level		      ? RESOURCE_CARD
					      : RESOURCE_UNKNOWN;
	if (model->family == MODEL_CHASSIS) {
		const double iops = model->chassis.iops *
				    dae_chain_share(&model->dae, load.position + load.enclosures);

		return note(s, *kind, PROOF_REACHED, iops,
			    fmin(offer.iops[END_LOW] * iops / offer.iops[END_LIKELY], iops));
	}

	/* A plateau's height is what the curve gives with arrays enough. */
	const struct load full = { is_level ? MAX_OF(load.arrays, model->curve.fullest.arrays)
					    : load.arrays,
				   load.enclosures, load.position, NULL };

	return note(s, *kind, is_level ? PROOF_REACHED : PROOF_PROJECTED,
		    curve_estimate(&model->curve, &model->dae, &full).iops,
		    curve_range(&model->curve, &model->dae, &full).low);
}

static double ceiling_of(const struct network *network, const struct resource *resource,
			 const struct chain *chain, enum end end)
{
	return resource->kind == RESOURCE_DEPTH && resource->proof != PROOF_AT_LEAST
		       ? network_unqueued_iops(network, chain, end)
		       : network_ceiling_iops(network, resource, chain, end);
}

/* Returns the kind that holds the chain back. */
static enum resource_kind note_chain(struct survey *s, const struct part *part)
{
	const struct workload_model *model = part->model;
	const struct network *network = &model->limits;
	enum resource_kind fullest = RESOURCE_UNKNOWN;
	double most = 0;

	EACH(resource, network->resources) {
		if (!offer_heeds(model, resource))
			continue;

		const double share = note(s, resource->kind, resource->proof,
					  ceiling_of(network, resource, &part->chain, END_LIKELY),
					  ceiling_of(network, resource, &part->chain, END_LOW));

		fullest = share > most ? resource->kind : fullest;
		most = fmax(most, share);
	}
	if (model->family != MODEL_LIMITS || network->follows_curve) {
		enum resource_kind kind;
		const double share = note_curve(s, part, &kind);

		/* A curve that has not levelled off is never far above the IOPS, whatever holds
		 * them. */
		fullest = share > most && (kind != RESOURCE_UNKNOWN || most < WORTH_ADVICE)
				  ? kind
				  : fullest;
	}
	return fullest;
}

/* Chains fill apart from each other, so their ceilings add. */
static void add_chain(struct survey *s, const struct survey *chain, bool is_first)
{
	EACH(own, chain->usages)
		if (is_first)
			*APPEND(s->pool, s->usages) =
				(struct usage){ own->kind, own->proof, .basis = own->basis };
	EACH(sum, s->usages) {
		const struct usage unknown = { sum->kind, PROOF_AT_LEAST, NAN,
					       NAN,	  chain->iops,	  BASIS_DERIVED };
		const struct usage *found = usages_find(&chain->usages, sum->kind);
		const struct usage *own = found ? found : &unknown;

		sum->proof = MAX_OF(sum->proof, own->proof);
		sum->basis = basis_weaker(sum->basis, own->basis);
		sum->ceiling_iops += own->ceiling_iops;
		sum->least_iops += own->least_iops;
		sum->utilization = s->iops / sum->ceiling_iops;
	}
}

/* Returns the kind that holds the whole build back, if one does. */
static enum resource_kind note_shared(struct survey *s, const struct parts *parts)
{
	const struct workload_model *model = parts->items[0].model;
	const struct chain *only = parts->count == 1 ? &parts->items[0].chain : NULL;
	enum resource_kind full = RESOURCE_UNKNOWN;
	double host_time[ENDS] = { 0 };
	unsigned arrays = 0;

	EACH(part, *parts)
		arrays += part->chain.arrays;
	EACH(part, *parts)
		for (enum end end = END_LOW; end <= END_LIKELY; end++)
			host_time[end] +=
				part->iops / offer_host_iops(part->model, arrays, only, end);
	EACH(resource, model->limits.resources)
		if (resource->sharing == SHARED_BY_ALL && offer_heeds(model, resource) &&
		    (!only || resource->proof != PROOF_AT_LEAST) &&
		    note(s, resource->kind, resource->proof, resource_iops(resource, END_LIKELY, 0),
			 resource_iops(resource, END_LOW, 0)) > 1 - 1e-6)
			full = resource->kind;
	if (note(s, RESOURCE_HOST,
		 host_time[END_LIKELY] > 0 && model->asks_host ? PROOF_PROJECTED
							       : host_proof(&model->limits.host),
		 s->iops / host_time[END_LIKELY], s->iops / host_time[END_LOW]) > 1 - 1e-6)
		full = RESOURCE_HOST;
	return full;
}

static int compare_usages(const void *a, const void *b)
{
	const struct usage *x = a;
	const struct usage *y = b;

	if (isnan(x->utilization) != isnan(y->utilization))
		return isnan(x->utilization) ? 1 : -1;
	if (x->utilization > y->utilization || x->utilization < y->utilization)
		return x->utilization > y->utilization ? -1 : 1;
	return (int)x->kind - (int)y->kind;
}

/* A ceiling was fitted to the fullest load, and another may have given a little more. */
static void put_in_order(struct usages *usages, double iops)
{
	if (usages->count)
		qsort(usages->items, usages->count, sizeof(*usages->items), compare_usages);
	EACH(usage, *usages) {
		if (usage->utilization > 1) {
			usage->utilization = 1;
			usage->ceiling_iops = iops;
		}
	}
}

void usages_set_load(struct usages *usages, double iops)
{
	EACH(usage, *usages)
		usage->utilization = iops / usage->ceiling_iops;
	put_in_order(usages, iops);
}

struct usages usages_of(struct pool *pool, const struct parts *parts)
{
	struct survey s = { .pool = pool };
	double held_iops[RESOURCE_KINDS] = { 0 };

	EACH(part, *parts)
		s.iops += part->iops;
	EACH(part, *parts) {
		struct survey own = { pool, .iops = part->iops };

		held_iops[note_chain(&own, part)] += part->iops;
		add_chain(&s, &own, part == parts->items);
	}

	const enum resource_kind shared = note_shared(&s, parts);

	for (enum resource_kind kind = RESOURCE_UNKNOWN; kind < RESOURCE_KINDS; kind++)
		if (held_iops[kind] > held_iops[s.usages.bottleneck])
			s.usages.bottleneck = kind;
	if (shared != RESOURCE_UNKNOWN)
		s.usages.bottleneck = shared;
	put_in_order(&s.usages, s.iops);
	return s.usages;
}

double usage_blend_iops(double reads, double writes, double read_share)
{
	return 1 / (read_share / reads + (1 - read_share) / writes);
}

struct usages usages_blend(struct pool *pool, const struct usages *reads,
			   const struct usages *writes, double read_share, double iops)
{
	struct usages mix = { 0 };

	EACH(read, *reads) {
		const struct usage *write = usages_find(writes, read->kind);

		if (!write)
			continue;

		const double ceiling =
			usage_blend_iops(read->ceiling_iops, write->ceiling_iops, read_share);

		*APPEND(pool, mix) = (struct usage){
			read->kind,
			MAX_OF(read->proof, write->proof),
			ceiling,
			iops / ceiling,
			usage_blend_iops(read->least_iops, write->least_iops, read_share),
			basis_weaker(BASIS_DERIVED, basis_weaker(read->basis, write->basis))
		};
	}
	put_in_order(&mix, iops);
	mix.bottleneck = reads->bottleneck == writes->bottleneck     ? reads->bottleneck
			 : mix.count && mix.items[0].utilization > 0 ? mix.items[0].kind
								     : RESOURCE_UNKNOWN;
	return mix;
}

static const char *advice_on_bound(struct pool *pool, const struct usage *usage,
				   const struct workload_model *model)
{
	const struct network *network = &model->limits;
	const char *measure = network->probed_arrays || !model->can_probe
				      ? "measure more arrays"
				      : "add the probes with \"run --probe\"";
	const char *bound =
		pool_printf(pool, "%s is only known to carry %s IOPS in this build",
			    resource_describe(usage->kind), units_iops(pool, usage->least_iops));

	switch (usage->kind) {
	case RESOURCE_CARD:
		return pool_printf(pool, "%s; %s, or state its command rate with --limit card=IOPS",
				   bound, measure);
	case RESOURCE_LINK:
		return pool_printf(pool, "%s; %s, or state its bandwidth with --limit link=RATE",
				   bound, measure);
	case RESOURCE_PCIE:
		return pool_printf(pool,
				   "%s; probe two full cards together, or state what they share "
				   "with --limit bridge=RATE",
				   bound);
	case RESOURCE_HOST:
		return pool_printf(
			pool, "%s; %s", bound,
			network->host.spins
				? "it was full while IOPS still rose, so measure more arrays"
			: network->host.at_iops > 0 && network->host.cores > 0
				? "its use was too small beside that of other programs, so measure "
				  "on a quiet machine"
			: network->host.at_iops > 0
				? "give its cores with --host-cores"
				: "measure its CPU use, or leave it out with --host-cores any");
	default:
		return pool_printf(pool,
				   "one array is only known to give %s IOPS in all; measure fewer "
				   "arrays, or state a drive's rate with --limit drives=IOPS",
				   units_iops(pool, usage->least_iops));
	}
}

const char *usages_advice(struct pool *pool, const struct usages *usages, const struct parts *parts)
{
	const struct workload_model *model = parts->items[0].model;
	const struct usage *weakest = NULL;
	unsigned longest = 0;
	double iops = 0;

	EACH(part, *parts) {
		iops += part->iops;
		longest = MAX_OF(longest, part->chain.position + part->chain.enclosures);
	}
	EACH(usage, *usages)
		if (usage->least_iops <
		    WORTH_ADVICE * (weakest ? weakest->least_iops / WORTH_ADVICE : iops))
			weakest = usage;
	if (!weakest)
		return NULL;
	if (weakest->proof == PROOF_AT_LEAST)
		return advice_on_bound(pool, weakest, model);
	if (weakest->kind == RESOURCE_UNKNOWN ||
	    (model->family != MODEL_CHASSIS && weakest->kind == model->limits.curve_kind &&
	     !model->curve.has_saturated))
		return "measure more arrays, until IOPS stay level for two steps";
	if (weakest->kind == RESOURCE_CARD && longest > MAX_OF(model->limits.hops.measured, 1))
		return pool_printf(pool,
				   "measure a DAE at position %u, or as near to it as the lab can",
				   longest - 1);
	if (weakest->kind == RESOURCE_HOST)
		return "measure a load that takes more of the host's CPU";
	if (weakest->proof != PROOF_NOMINAL)
		return NULL;
	return model->limits.probed_arrays
		       ? "measure more arrays, so that large reads fill the link"
		       : "add the probes with \"run --probe\"";
}
