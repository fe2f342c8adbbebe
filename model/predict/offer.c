/* What one chain gives by each family of models. */
#include "model/predict/offer.h"

#include <math.h>

/* Half the distance between the paper's two losses, 10% and 20%. */
#define DOUBT_PER_UNMEASURED_HOP 0.05

/* The measured loads on a chain of this length that lie on either side of its array count. */
struct neighbours {
	const struct summary *below;
	const struct summary *above;
};

static struct neighbours find_neighbours(const struct workload_model *model,
					 const struct chain *chain)
{
	struct neighbours near = { 0 };

	EACH(summary, model->measured) {
		if (summary->load.position || summary->load.enclosures != chain->enclosures)
			continue;
		if (summary->load.arrays <= chain->arrays)
			near.below = summary;
		if (summary->load.arrays >= chain->arrays && !near.above)
			near.above = summary;
	}
	return near;
}

static double chassis_iops(const struct workload_model *model, const struct chain *chain)
{
	return fmin(model->chassis.iops *
			    dae_chain_share(&model->dae, chain->position + chain->enclosures),
		    model->array_limit_iops > 0 ? chain->arrays * model->array_limit_iops
						: INFINITY);
}

/*
 * It spans the model's figure and the nearest measurements, so it shows where the model is known to
 * be off, and is widened by the noise of repeats and by every hop that was not measured.
 */
static struct range chassis_range(const struct workload_model *model, const struct chain *chain,
				  struct neighbours near)
{
	const struct chassis_model *chassis = &model->chassis;
	const double iops = chassis_iops(model, chain);
	const double noise = summaries_noise(&model->measured);
	const size_t known_hops = model->dae.basis == BASIS_ASSUMED ? 0 : model->dae.losses.count;
	const double unknown_hops = fmax(chain->enclosures - 1.0 - (double)known_hops, 0);
	const double widening = exp(Z_90 * hypot(isnan(noise) ? NOISE_WITHOUT_REPEATS : noise,
						 unknown_hops * DOUBT_PER_UNMEASURED_HOP));
	double low = iops * fmin(chassis->last_iops / chassis->iops, 1);
	double high = iops * fmax(chassis->peak_iops / chassis->iops, 1);

	if (near.below) {
		low = fmin(low, near.below->iops);
		high = fmax(high, near.below->iops);
	} else if (near.above) {
		low = fmin(low, near.above->iops * chain->arrays / near.above->load.arrays);
	}
	if (near.above)
		high = fmax(high, near.above->iops);
	if (!chassis->saturation_arrays && chassis->last_arrays)
		high = fmax(high, iops * chain->arrays / chassis->last_arrays);
	return (struct range){ low / widening, high * widening };
}

static double curve_iops(const struct workload_model *model, const struct chain *chain,
			 enum end end)
{
	const struct load load = chain_load(chain);

	if (end == END_LIKELY)
		return curve_estimate(&model->curve, &model->dae, &load).iops;

	const struct range range = curve_range(&model->curve, &model->dae, &load);

	return end == END_LOW ? range.low : range.high;
}

bool offer_heeds(const struct workload_model *model, const struct resource *resource)
{
	return model->family == MODEL_LIMITS || resource->is_asked;
}

/* No correction lifts a chain past what a data sheet, a line rate or the workload's pace allows. */
static double within_stated(const struct workload_model *model, const struct chain *chain,
			    enum end end, double iops)
{
	EACH(resource, model->limits.resources)
		if (offer_heeds(model, resource) &&
		    (resource->proof == PROOF_STATED || resource->proof == PROOF_NOMINAL))
			iops = fmin(iops,
				    network_ceiling_iops(&model->limits, resource, chain, end));
	return iops;
}

static double limits_iops(const struct workload_model *model, const struct chain *chain,
			  enum end end)
{
	const struct network *network = &model->limits;
	double iops = fmin(network_solve(network, chain, end),
			   network->follows_curve ? curve_iops(model, chain, end) : INFINITY);

	/* With none of its own resources known, a chain is at least not better than its arrays were
	 * alone. */
	if (isinf(iops))
		iops = chain->arrays * curve_iops(model, &(struct chain){ 1, 1, 0 }, end);
	return iops * network_correction(network, chain).of_chain;
}

double offer_iops(const struct workload_model *model, const struct chain *chain)
{
	return within_stated(model, chain, END_LIKELY,
			     model->family == MODEL_LIMITS  ? limits_iops(model, chain, END_LIKELY)
			     : model->family == MODEL_CURVE ? curve_iops(model, chain, END_LIKELY)
							    : chassis_iops(model, chain));
}

/* Among the measurements the range is theirs, whatever is unknown further out. */
static struct range limits_range(const struct workload_model *model, const struct chain *chain,
				 const struct offer *offer)
{
	const struct load load = chain_load(chain);
	const double margin =
		exp(Z_90 * (load_is_chassis(&load)
				    ? curve_estimate(&model->curve, &model->dae, &load).doubt
				    : model->curve.noise));

	if (offer->is_inside && model->limits.corrections.count)
		return (struct range){ offer->iops[END_LIKELY] / margin,
				       offer->iops[END_LIKELY] * margin };
	return (struct range){ limits_iops(model, chain, END_LOW),
			       limits_iops(model, chain, END_HIGH) };
}

struct offer offer_of_chain(const struct workload_model *model, const struct chain *chain)
{
	const struct neighbours near = find_neighbours(model, chain);
	struct offer offer = { { [END_LIKELY] = offer_iops(model, chain) },
			       near.above && (near.below || chain->enclosures > 1) };
	const struct range range = model->family == MODEL_LIMITS
					   ? limits_range(model, chain, &offer)
				   : model->family == MODEL_CURVE
					   ? (struct range){ curve_iops(model, chain, END_LOW),
							     curve_iops(model, chain, END_HIGH) }
					   : chassis_range(model, chain, near);
	const double margin = exp(Z_90 * model->added_doubt);

	offer.iops[END_LOW] = fmin(within_stated(model, chain, END_LOW, range.low / margin),
				   offer.iops[END_LIKELY]);
	offer.iops[END_HIGH] = fmax(within_stated(model, chain, END_HIGH, range.high * margin),
				    offer.iops[END_LIKELY]);
	return offer;
}

double offer_host_iops(const struct workload_model *model, unsigned arrays,
		       const struct chain *only, enum end end)
{
	const struct host_model *host = &model->limits.host;

	if (model->family != MODEL_LIMITS)
		return model->asks_host ? offer_iops_on_cores(model, host->cores, arrays)
					: INFINITY;
	return host_ceiling_iops(host, arrays, end) *
	       (only && !model->asks_host ? network_correction(&model->limits, only).of_host : 1);
}

double offer_shared_iops(const struct workload_model *model, unsigned arrays,
			 const struct chain *only, enum end end)
{
	double iops = offer_host_iops(model, arrays, only, end);

	EACH(resource, model->limits.resources)
		if (resource->sharing == SHARED_BY_ALL && offer_heeds(model, resource) &&
		    (!only || resource->proof != PROOF_AT_LEAST))
			iops = fmin(iops, resource_iops(resource, end, 0));
	return iops;
}

double offer_cores(const struct workload_model *model, double iops, unsigned arrays, enum end end)
{
	if (model->family == MODEL_LIMITS && model->limits.host.at_iops > 0)
		return host_cores(&model->limits.host, iops, arrays, end);
	return iops * cpu_factor(&model->cpu, arrays) *
	       pow(1 + fmax(model->cpu.goodness.worst_percent, 0) / 100, (int)end - END_LIKELY);
}

double offer_iops_on_cores(const struct workload_model *model, double cores, unsigned arrays)
{
	if (model->family == MODEL_LIMITS && model->limits.host.at_iops > 0)
		return host_iops(&model->limits.host, cores, arrays, END_LIKELY);
	return cpu_factor(&model->cpu, arrays) > 0 ? cores / cpu_factor(&model->cpu, arrays)
						   : INFINITY;
}
