/* Predicts one architecture from a profile. */
#include "model/predict/predict.h"

#include <math.h>
#include <stdlib.h>

/* Half the distance between the paper's two losses, 10% and 20%. */
#define DOUBT_PER_UNMEASURED_HOP 0.05

struct chain chain_of_arrays(const struct rig *rig, unsigned arrays)
{
	const unsigned full = rig->arrays_per_enclosure;

	return (struct chain){ .enclosures = (arrays + full - 1) / full, .arrays = arrays };
}

static struct estimate on_curve(const struct workload_model *model, const struct chain *chain)
{
	return curve_estimate(
		&model->curve, &model->dae,
		&(struct load){ chain->arrays, chain->enclosures, chain->position, NULL });
}

double predict_chain_iops(const struct workload_model *model, const struct chain *chain)
{
	if (model->family == MODEL_CURVE)
		return on_curve(model, chain).iops;
	return fmin(model->chassis.iops *
			    dae_chain_share(&model->dae, chain->position + chain->enclosures),
		    model->array_limit_iops > 0 ? chain->arrays * model->array_limit_iops
						: INFINITY);
}

static void add_curve_range(const struct workload_model *model, const struct chain *chain,
			    struct prediction *prediction)
{
	const struct estimate estimate = on_curve(model, chain);
	const struct estimate one = on_curve(model, &(struct chain){ 1, 1, 0 });
	const double linear = chain->arrays * one.iops * exp(Z_90 * one.doubt);

	prediction->iops_low += estimate.iops / exp(Z_90 * estimate.doubt);
	prediction->iops_high += fmin(fmin(estimate.iops * exp(Z_90 * estimate.doubt), linear),
				      model->curve.link_iops);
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

/*
 * Adds this chain's range to the prediction's. The range spans the model's figure and the nearest
 * measurements, so it shows where the model is known to be off, and is widened by the noise of
 * repeats and by every hop that was not measured. Chains share their errors, so ranges add.
 */
static void add_range(const struct workload_model *model, const struct chain_prediction *predicted,
		      struct prediction *prediction)
{
	const struct chain *chain = &predicted->chain;
	const struct chassis_model *chassis = &model->chassis;
	const struct neighbours near = find_neighbours(model, chain);
	const double noise = summaries_noise(&model->measured);
	const size_t known_hops = model->dae.basis == BASIS_ASSUMED ? 0 : model->dae.losses.count;
	const double unknown_hops = fmax(chain->enclosures - 1.0 - (double)known_hops, 0);
	const double widening = exp(Z_90 * hypot(isnan(noise) ? NOISE_WITHOUT_REPEATS : noise,
						 unknown_hops * DOUBT_PER_UNMEASURED_HOP));
	double low = predicted->iops * fmin(chassis->last_iops / chassis->iops, 1);
	double high = predicted->iops * fmax(chassis->peak_iops / chassis->iops, 1);

	if (near.below) {
		low = fmin(low, near.below->iops);
		high = fmax(high, near.below->iops);
	} else if (near.above) {
		low = fmin(low, near.above->iops * chain->arrays / near.above->load.arrays);
	}
	if (near.above)
		high = fmax(high, near.above->iops);
	if (!chassis->saturation_arrays && chassis->last_arrays)
		high = fmax(high, predicted->iops * chain->arrays / chassis->last_arrays);
	prediction->iops_low += low / widening;
	prediction->iops_high += high * widening;
}

static void add_chain(struct pool *pool, const struct workload_model *model,
		      const struct chain *chain, struct prediction *prediction)
{
	const struct neighbours near = find_neighbours(model, chain);
	const bool inside = near.above && (near.below || chain->enclosures > 1);
	struct chain_prediction *predicted = APPEND(pool, prediction->chains);

	predicted->chain = *chain;
	predicted->iops = predict_chain_iops(model, chain);
	predicted->iops_per_array = predicted->iops / chain->arrays;
	predicted->basis =
		basis_weaker(model->chassis.basis,
			     dae_chain_basis(&model->dae, chain->position + chain->enclosures));
	if (!inside) {
		predicted->basis = basis_weaker(predicted->basis, BASIS_EXTRAPOLATED);
		prediction->extrapolated = true;
	}
	if (chain->enclosures > 1 && model->dae.basis == BASIS_ASSUMED)
		strings_add_once(pool, &prediction->assumptions,
				 pool_printf(pool,
					     "DAE degradation is the paper's (%.0f%% for the first "
					     "DAE, %.0f%% for the second), "
					     "since this rig has no second position",
					     100 * dae_loss(&model->dae, 1),
					     100 * dae_loss(&model->dae, 2)));
	prediction->arrays += chain->arrays;
	prediction->iops += predicted->iops;
	prediction->basis = basis_weaker(prediction->basis, predicted->basis);
	if (model->family == MODEL_CURVE)
		add_curve_range(model, chain, prediction);
	else
		add_range(model, predicted, prediction);
}

struct prediction predict(struct pool *pool, const struct workload_model *model,
			  const struct architecture *architecture)
{
	struct prediction prediction = { .basis = BASIS_FITTED };

	EACH(chain, *architecture)
		add_chain(pool, model, chain, &prediction);
	prediction.iops_low /= exp(Z_90 * model->added_doubt);
	prediction.iops_high *= exp(Z_90 * model->added_doubt);
	EACH(assumption, model->assumptions)
		strings_add(pool, &prediction.assumptions, *assumption);
	if (architecture->count > 1) {
		prediction.extrapolated = true;
		prediction.basis = basis_weaker(prediction.basis, BASIS_EXTRAPOLATED);
		strings_add(pool, &prediction.assumptions,
			    "each chain has its own card, and the host has the cores to drive them "
			    "all");
	}
	prediction.cpu_cores = prediction.iops * cpu_factor(&model->cpu, prediction.arrays);
	prediction.cpu_basis =
		basis_weaker(prediction.basis, cpu_basis(&model->cpu, prediction.arrays));
	prediction.latency_us = in_flight(model) * prediction.arrays / prediction.iops * 1e6;
	prediction.latency_basis = isnan(prediction.latency_us) ? BASIS_UNKNOWN : BASIS_DERIVED;
	if (model->cpu.basis == BASIS_ASSUMED)
		strings_add(pool, &prediction.assumptions,
			    "CPU per I/O does not change with the arrays, since one count was "
			    "measured");
	return prediction;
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

static double blend(double reads, double writes, double read_share)
{
	return 1 / (read_share / reads + (1 - read_share) / writes);
}

struct prediction predict_mix(struct pool *pool, const struct prediction *reads,
			      const struct prediction *writes, double read_share)
{
	struct prediction mix = { .arrays = reads->arrays,
				  .extrapolated = reads->extrapolated || writes->extrapolated };

	mix.basis = basis_weaker(BASIS_DERIVED, basis_weaker(reads->basis, writes->basis));
	for (size_t i = 0; i < reads->chains.count; i++) {
		const struct chain chain = reads->chains.items[i].chain;
		const double iops = blend(reads->chains.items[i].iops, writes->chains.items[i].iops,
					  read_share);

		*APPEND(pool, mix.chains) =
			(struct chain_prediction){ chain, iops, iops / chain.arrays, mix.basis };
		mix.iops += iops;
	}
	mix.iops_low = fmin(blend(reads->iops_low, writes->iops_low, read_share), mix.iops);
	mix.iops_high = blend(reads->iops_high, writes->iops_high, read_share);
	mix.cpu_cores = mix.iops * (read_share * reads->cpu_cores / reads->iops +
				    (1 - read_share) * writes->cpu_cores / writes->iops);
	mix.cpu_basis = basis_weaker(mix.basis, basis_weaker(reads->cpu_basis, writes->cpu_basis));
	mix.latency_us = read_share * reads->latency_us + (1 - read_share) * writes->latency_us;
	mix.latency_basis = basis_weaker(reads->latency_basis, writes->latency_basis);
	EACH(assumption, reads->assumptions)
		strings_add(pool, &mix.assumptions, *assumption);
	EACH(assumption, writes->assumptions)
		strings_add_once(pool, &mix.assumptions, *assumption);
	strings_add(pool, &mix.assumptions,
		    "the mix is derived from the pure workloads, as if reads and writes did not "
		    "disturb each other");
	return mix;
}
