/* Predicts one architecture from a profile. */
#include "model/predict/predict.h"

#include <math.h>
#include <stdlib.h>

#define NEARLY_FULL 0.8
#define HALVINGS 60

struct chain chain_of_arrays(const struct rig *rig, unsigned arrays)
{
	const unsigned full = rig->arrays_per_enclosure;

	return (struct chain){ .enclosures = (arrays + full - 1) / full, .arrays = arrays };
}

/* Requests that one array keeps in flight: as measured, or else as the workload asks. */
static double in_flight(const struct workload_model *model)
{
	const struct summary *fullest = summaries_fullest(&model->measured, 0, 1);
	const char *depth = settings_get(&model->options, "iodepth", NULL);

	if (fullest && fullest->latency_us > 0)
		return fullest->iops * fullest->latency_us / 1e6 / fullest->load.arrays;
	return depth ? strtod(depth, NULL) *
			       strtod(settings_get(&model->options, "numjobs", "1"), NULL)
		     : NAN;
}

double predict_chain_iops(const struct workload_model *model, const struct chain *chain)
{
	return fmin(offer_iops(model, chain),
		    offer_shared_iops(model, chain->arrays, chain, END_LIKELY));
}

static bool assumes_hops(const struct workload_model *model, const struct chain *chain,
			 const struct usages *usages)
{
	const struct usage *card = usages_find(usages, RESOURCE_CARD);

	if (chain->enclosures == 1)
		return false;
	if (model->family != MODEL_LIMITS || model->limits.follows_curve)
		return model->dae.basis == BASIS_ASSUMED;
	return model->limits.hops.measured <= 1 && card && card->utilization > NEARLY_FULL;
}

static void describe_chain(struct pool *pool, const struct part *part, bool is_inside,
			   struct prediction *prediction)
{
	const struct workload_model *model = part->model;
	const struct chain *chain = &part->chain;
	const struct usage *bottleneck =
		usages_find(&prediction->resources, prediction->resources.bottleneck);
	enum basis basis = is_inside ? model->chassis.basis : BASIS_EXTRAPOLATED;

	if (model->family != MODEL_LIMITS)
		basis = basis_weaker(
			basis, dae_chain_basis(&model->dae, chain->position + chain->enclosures));
	if (bottleneck && bottleneck->basis == BASIS_ASSUMED && bottleneck->kind != RESOURCE_PACE)
		basis = BASIS_ASSUMED;
	if (assumes_hops(model, chain, &prediction->resources)) {
		basis = BASIS_ASSUMED;
		strings_add_once(pool, &prediction->assumptions,
				 model->dae.basis == BASIS_ASSUMED
					 ? pool_printf(pool,
						       "DAE degradation is the paper's (%.0f%% for "
						       "the first DAE, %.0f%% for the second), "
						       "since this rig has no second position",
						       100 * dae_loss(&model->dae, 1),
						       100 * dae_loss(&model->dae, 2))
					 : "DAE degradation is the paper's, since no load on a DAE "
					   "filled the card");
	}
	*APPEND(pool, prediction->chains) =
		(struct chain_prediction){ *chain, part->iops, part->iops / chain->arrays, basis,
					   model };
	prediction->basis = basis_weaker(prediction->basis, basis);
	prediction->extrapolated = prediction->extrapolated || !is_inside;
}

/* Behind a full resource that all share, every array gets the same, or what its own chain allows.
 */
static void share_out(const struct parts *parts, double iops)
{
	double low = 0;
	double high = iops;

	for (unsigned i = 0; i < HALVINGS; i++) {
		double sum = 0;

		EACH(part, *parts)
			sum += fmin(part->iops, part->chain.arrays * (low + high) / 2);
		*(sum < iops ? &low : &high) = (low + high) / 2;
	}
	EACH(part, *parts)
		part->iops = fmin(part->iops, part->chain.arrays * high);
}

/* Cards of several types each take their own part of what they share. Chains share their errors, so
 * ranges add. */
static void add_iops(const struct parts *parts, const struct offer *offers,
		     struct prediction *prediction)
{
	const struct chain *only = parts->count == 1 ? &parts->items[0].chain : NULL;
	double iops[ENDS];
	double offered = 0;

	for (enum end end = END_LOW; end < ENDS; end++) {
		double sum = 0;
		double shares = 0;

		for (size_t i = 0; i < parts->count; i++) {
			sum += offers[i].iops[end];
			shares += offers[i].iops[end] / offer_shared_iops(parts->items[i].model,
									  prediction->arrays, only,
									  end);
		}
		iops[end] = sum / fmax(shares, 1);
		offered = end == END_LIKELY ? sum : offered;
	}
	prediction->iops = iops[END_LIKELY];
	prediction->iops_low = fmin(iops[END_LOW], prediction->iops);
	prediction->iops_high = fmax(iops[END_HIGH], prediction->iops);
	/* What was measured on this host needs no bound on it. */
	if (only && offers[0].is_inside && !parts->items[0].model->asks_host)
		prediction->iops_low = offers[0].iops[END_LOW] * prediction->iops / offered;
	if (prediction->iops < offered)
		share_out(parts, prediction->iops);
}

static void add_cpu(const struct parts *parts, struct prediction *p)
{
	const struct workload_model *first = parts->items[0].model;
	const double most = first->family == MODEL_LIMITS ? first->limits.host.cores : NAN;

	p->cpu_basis = p->basis;
	EACH(part, *parts) {
		const double share = part->iops / p->iops;

		p->cpu_cores += share * offer_cores(part->model, p->iops, p->arrays, END_LIKELY);
		p->cpu_cores_low +=
			share * offer_cores(part->model, p->iops_low, p->arrays, END_LOW);
		p->cpu_cores_high +=
			share * offer_cores(part->model, p->iops_high, p->arrays, END_HIGH);
		p->cpu_basis = basis_weaker(p->cpu_basis, cpu_basis(&part->model->cpu, p->arrays));
	}
	p->cpu_cores = p->cpu_cores > most ? most : p->cpu_cores;
	p->cpu_cores_low = p->cpu_cores_low > p->cpu_cores ? p->cpu_cores : p->cpu_cores_low;
	p->cpu_cores_high = p->cpu_cores_high > most ? most : p->cpu_cores_high;
}

static double requests_in_flight(const struct workload_model *model, const struct prediction *p)
{
	const struct network *network = &model->limits;

	if (network->has_fixed_jobs)
		return network->in_flight * network->fullest_arrays;
	if (usages_find(&p->resources, RESOURCE_PACE) && p->resources.bottleneck != RESOURCE_PACE)
		return network->in_flight * p->arrays;
	return in_flight(model) * p->arrays;
}

static void set_mean_latency(struct prediction *p, double us)
{
	for (enum statistic statistic = STATISTIC_P50; statistic < STATISTICS; statistic++)
		p->latency_us[statistic] = (struct span){ NAN, NAN, NAN };
	p->latency_us[STATISTIC_MEAN] =
		(struct span){ us, us * p->iops / p->iops_high, us * p->iops / p->iops_low };
	p->latency_basis = isnan(us) ? BASIS_UNKNOWN : basis_weaker(BASIS_DERIVED, p->basis);
	p->most_iops = (struct span){ NAN, NAN, NAN };
}

static void add_assumptions(struct pool *pool, const struct parts *parts,
			    struct prediction *prediction)
{
	const struct workload_model *model = parts->items[0].model;

	EACH(part, *parts)
		EACH(assumption, part->model->assumptions)
			strings_add_once(pool, &prediction->assumptions, *assumption);
	if (parts->count > 1)
		strings_add(pool, &prediction->assumptions,
			    model->family == MODEL_LIMITS || model->asks_host ? PREDICT_OWN_CARDS
									      : PREDICT_OWN_CARDS
				    ", and the host has the cores to "
				    "drive them all");
	if (model->cpu.basis == BASIS_ASSUMED)
		strings_add(pool, &prediction->assumptions,
			    "CPU per I/O does not change with the arrays, since one count was "
			    "measured");
}

struct prediction predict_parts(struct pool *pool, const struct parts *parts)
{
	const struct workload_model *model = parts->items[0].model;
	struct offer *offers = pool_alloc(pool, parts->count, sizeof(*offers));
	struct prediction p = { .basis = parts->count > 1 ? BASIS_EXTRAPOLATED : BASIS_FITTED,
				.extrapolated = parts->count > 1 };

	for (size_t i = 0; i < parts->count; i++) {
		offers[i] = offer_of_chain(parts->items[i].model, &parts->items[i].chain);
		parts->items[i].iops = offers[i].iops[END_LIKELY];
		p.arrays += parts->items[i].chain.arrays;
	}
	add_iops(parts, offers, &p);
	p.resources = usages_of(pool, parts);
	for (size_t i = 0; i < parts->count; i++)
		describe_chain(pool, &parts->items[i], offers[i].is_inside, &p);
	EACH(usage, p.resources)
		usage->basis = basis_weaker(usage->basis,
					    p.extrapolated ? BASIS_EXTRAPOLATED : BASIS_FITTED);
	p.advice = p.extrapolated ? usages_advice(pool, &p.resources, parts) : NULL;
	p.bytes_per_s = p.iops * model->limits.demand.bytes;
	add_cpu(parts, &p);
	set_mean_latency(&p, requests_in_flight(model, &p) / p.iops * 1e6);
	add_assumptions(pool, parts, &p);
	return p;
}

struct prediction predict(struct pool *pool, const struct workload_model *model,
			  const struct architecture *architecture)
{
	struct parts parts = { 0 };

	EACH(chain, *architecture)
		*APPEND(pool, parts) = (struct part){ model, *chain, NAN };
	return predict_parts(pool, &parts);
}

struct prediction predict_chain(struct pool *pool, const struct workload_model *model,
				struct chain chain)
{
	const struct architecture architecture = { &chain, 1 };

	return predict(pool, model, &architecture);
}

struct prediction predict_load(struct pool *pool, const struct workload_model *model,
			       const struct load *load)
{
	const struct strings lengths = strings_split(pool, load->chains ? load->chains : "", ",");
	struct architecture architecture = { 0 };

	/* Arrays are spread evenly over the enclosures. */
	EACH(text, lengths) {
		const unsigned length = (unsigned)strtoul(*text, NULL, 10);

		*APPEND(pool, architecture) =
			(struct chain){ length, MAX_OF(load->arrays * length / load->enclosures, 1),
					0 };
	}
	if (!architecture.count)
		*APPEND(pool, architecture) =
			(struct chain){ load->enclosures, load->arrays, load->position };
	return predict(pool, model, &architecture);
}

struct prediction predict_mix(struct pool *pool, const struct prediction *reads,
			      const struct prediction *writes, double read_share)
{
	struct prediction mix = { .arrays = reads->arrays,
				  .extrapolated = reads->extrapolated || writes->extrapolated };

	mix.basis = basis_weaker(BASIS_DERIVED, basis_weaker(reads->basis, writes->basis));
	for (size_t i = 0; i < reads->chains.count; i++) {
		const struct chain chain = reads->chains.items[i].chain;
		const double iops = usage_blend_iops(reads->chains.items[i].iops,
						     writes->chains.items[i].iops, read_share);

		*APPEND(pool, mix.chains) =
			(struct chain_prediction){ chain, iops, iops / chain.arrays, mix.basis,
						   NULL };
		mix.iops += iops;
	}
	mix.iops_low =
		fmin(usage_blend_iops(reads->iops_low, writes->iops_low, read_share), mix.iops);
	mix.iops_high = usage_blend_iops(reads->iops_high, writes->iops_high, read_share);
	mix.cpu_cores = mix.iops * (read_share * reads->cpu_cores / reads->iops +
				    (1 - read_share) * writes->cpu_cores / writes->iops);
	mix.cpu_cores_low = mix.cpu_cores * fmin(reads->cpu_cores_low / reads->cpu_cores,
						 writes->cpu_cores_low / writes->cpu_cores);
	mix.cpu_cores_high = mix.cpu_cores * fmax(reads->cpu_cores_high / reads->cpu_cores,
						  writes->cpu_cores_high / writes->cpu_cores);
	mix.bytes_per_s = mix.iops * (read_share * reads->bytes_per_s / reads->iops +
				      (1 - read_share) * writes->bytes_per_s / writes->iops);
	mix.resources =
		usages_blend(pool, &reads->resources, &writes->resources, read_share, mix.iops);
	if (writes->advice || reads->advice)
		mix.advice = pool_printf(pool, "for its %s alone, %s",
					 writes->advice ? "writes" : "reads",
					 writes->advice ? writes->advice : reads->advice);
	mix.cpu_basis = basis_weaker(mix.basis, basis_weaker(reads->cpu_basis, writes->cpu_basis));
	set_mean_latency(&mix, read_share * reads->latency_us[STATISTIC_MEAN].value +
				       (1 - read_share) * writes->latency_us[STATISTIC_MEAN].value);
	EACH(assumption, reads->assumptions)
		strings_add(pool, &mix.assumptions, *assumption);
	EACH(assumption, writes->assumptions)
		strings_add_once(pool, &mix.assumptions, *assumption);
	strings_add(pool, &mix.assumptions,
		    "the mix is derived from the pure workloads, as if reads and writes did not "
		    "disturb each other");
	return mix;
}

void predict_set_load(struct pool *pool, struct prediction *p, double iops)
{
	const struct prediction before = *p;
	const struct workload_model *model = p->chains.items[0].model;
	const double cores = model ? offer_cores(model, iops, p->arrays, END_LIKELY) /
					     offer_cores(model, p->iops, p->arrays, END_LIKELY)
				   : iops / p->iops;

	p->iops = p->iops_low = p->iops_high = iops;
	p->bytes_per_s *= iops / before.iops;
	p->cpu_cores *= cores;
	p->cpu_cores_low =
		fmin(before.cpu_cores_low * cores * before.iops / before.iops_low, p->cpu_cores);
	p->cpu_cores_high =
		fmax(before.cpu_cores_high * cores * before.iops / before.iops_high, p->cpu_cores);
	p->chains.items = NULL;
	p->chains.count = 0;
	EACH(chain, before.chains)
		*APPEND(pool, p->chains) =
			(struct chain_prediction){ chain->chain,
						   iops * chain->chain.arrays / p->arrays,
						   iops / p->arrays, chain->basis, chain->model };
	COPY_LIST(pool, p->resources);
	usages_set_load(&p->resources, iops);
	set_mean_latency(p, NAN);
	p->most_iops = (struct span){ before.iops, before.iops_low, before.iops_high };
}

struct span span_widen(struct span span, double low_factor, double high_factor)
{
	return (struct span){ span.value,
			      span.value / exp(hypot(log(span.value / span.low), log(low_factor))),
			      span.value *
				      exp(hypot(log(span.high / span.value), log(high_factor))) };
}
