/* The fitted models of one workload. */
#include "model/fit/workload_model.h"

#include <math.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "model/limits/fit.h"

#define NOISY 0.10
/* The errors are noisy themselves, and only the curve holds below the measured counts. */
#define CLEARLY_LESS 0.7
#define MOST_WARNINGS 20

const char *const model_family_names[] = { "chassis", "curve", "limits", "auto", NULL };

static void add_warnings(struct pool *pool, const struct points *points, struct strings *caveats)
{
	struct strings distinct = { 0 };

	EACH(point, *points)
		EACH(warning, point->warnings)
			if (distinct.count < MOST_WARNINGS)
				strings_add_once(pool, &distinct, *warning);
	EACH(warning, distinct) {
		size_t count = 0;

		EACH(point, *points)
			count += strings_contain(&point->warnings, *warning);
		strings_addf(pool, caveats, "%s (%zu of %s)", *warning, count,
			     words_count(pool, points->count, "point"));
	}
}

static void add_caveats(struct pool *pool, const struct points *points,
			struct workload_model *model)
{
	const double noise = summaries_noise(&model->measured);
	bool gains = false;

	/* The limits model says with each answer what it does not know. */
	if (!model->chassis.saturation_arrays && model->family != MODEL_LIMITS)
		strings_addf(pool, &model->caveats,
			     summaries_chain_is_level(&model->measured, NULL)
				     ? "the chassis alone was still gaining at %s, so its limit "
				       "may be higher"
				     : "the chassis was not seen to saturate by %s, so its limit "
				       "may be higher",
			     words_count(pool, model->chassis.last_arrays, "array"));
	EACH(loss, model->dae.losses)
		gains = gains || *loss < -0.05;
	if (model->dae.losses.count == 1)
		strings_add(pool, &model->caveats,
			    "one DAE was measured; a second would show whether the loss grows "
			    "along a chain");
	if (gains && model->family != MODEL_LIMITS)
		strings_add(
			pool, &model->caveats,
			"a longer chain gave more IOPS, so the card was not the limit; no gain is "
			"predicted beyond the measured chain");
	if (noise > NOISY)
		strings_addf(pool, &model->caveats,
			     "repeats differ by %s (measured standard deviation); a longer runtime "
			     "would help",
			     units_percent(pool, 100 * noise));
	add_warnings(pool, points, &model->caveats);
}

static void fit_curve(struct pool *pool, const struct points *points, const struct rig *rig,
		      struct workload_model *model)
{
	struct pool scratch = { 0 };
	const struct shapes *shapes = shapes_fit(&scratch, points);

	model->curve = curve_fit(pool, shapes, points, &model->dae, rig);
	model->left_out_percent[MODEL_CURVE] = shapes_left_out_percent(shapes);
	model->left_out_percent[MODEL_CHASSIS] = chassis_left_out_percent(&model->measured);
	pool_free(&scratch);
}

/* A single count says nothing of a curve; two are too few to leave one out, but do show a slope. */
static enum model_family choose_family(const struct workload_model *model)
{
	if (network_has_evidence(&model->limits))
		return MODEL_LIMITS;
	if (model->measured.items[0].load.arrays == model->chassis.last_arrays)
		return MODEL_CHASSIS;
	return model->left_out_percent[MODEL_CHASSIS] <
			       CLEARLY_LESS * model->left_out_percent[MODEL_CURVE]
		       ? MODEL_CHASSIS
		       : MODEL_CURVE;
}

static void fit_limits(struct pool *pool, const struct rig *rig, const struct probes *probes,
		       const struct loan *loan, struct workload_model *model)
{
	const struct workload workload = workload_model_source(model);
	const struct network_sources sources = {
		rig,
		workload,
		&model->measured,
		probes,
		&model->curve,
		&model->dae,
		&model->cpu,
		loan->donor ? &loan->donor->limits : NULL,
		loan->first_share,
		loan->unloaded_us,
		settings_find(&model->options, WORKLOAD_ALL_JOBS)
			? workload_count(&workload, WORKLOAD_ALL_JOBS)
			: 0,
	};

	model->limits = network_fit(pool, &sources, &model->caveats);
	if (loan->lead && loan->lead->limits.hops.measured > model->limits.hops.measured)
		model->limits.hops = loan->lead->limits.hops;
}

/* The corrections give the curve's figure in the chassis, and the measured mean elsewhere. */
static void weigh_limits(struct pool *pool, const struct points *points,
			 struct workload_model *model)
{
	struct comparison comparison = { 0 };

	EACH(point, *points)
		comparison_add(
			pool, &comparison, point->iops,
			load_is_chassis(&point->load)
				? curve_estimate(&model->curve, &model->dae, &point->load).iops
				: summaries_find(&model->measured, &point->load)->iops);
	model->limits.goodness = comparison_goodness(&comparison);
}

void workload_model_complete(struct pool *pool, const struct rig *rig, struct workload_model *model)
{
	model->can_probe = rig->storage < STORAGE_IMPORTED;
	for (size_t i = 0;
	     model->percentiles.count == model->measured.count && i < model->measured.count; i++) {
		model->measured.items[i].requests = model->percentiles.items[i].requests;
		memcpy(model->measured.items[i].percentiles_us,
		       model->percentiles.items[i].percentiles_us,
		       sizeof(model->measured.items[i].percentiles_us));
	}
	curve_note_reach(&model->curve, &model->measured, rig);
	if (!model->limits.resources.count)
		fit_limits(pool, rig, &(struct probes){ 0 },
			   &(struct loan){ .first_share = 1, .unloaded_us = NAN }, model);
}

/* A member that was measured in the chassis alone has the lead's chain. One with a single load has
 * the donor's curve, from its own height. */
static void borrow(struct pool *pool, const struct loan *loan, struct workload_model *model)
{
	const struct workload_model *donor = loan->donor;
	const struct summary *first = model->measured.items;

	model->borrows_from = (donor ? donor : loan->lead)->name;
	model->dae = loan->lead->dae;
	model->curve.chain_costs = loan->lead->curve.chain_costs;
	if (!donor || model->measured.count > 1)
		return;

	const double worth =
		first->iops / curve_estimate(&donor->curve, &donor->dae, &first->load).iops;

	model->curve = curve_rescale(pool, &donor->curve, fmin(worth, 1), fmax(worth, 1),
				     donor->curve.full_arrays);
	model->chassis = donor->chassis;
	model->chassis.basis = BASIS_DERIVED;
	model->cpu = donor->cpu;
}

bool workload_model_fit(struct pool *pool, const struct results *results,
			const struct workload *workload, const struct loan *loan,
			enum model_family family, struct workload_model *model)
{
	const struct points points = results_valid_points(pool, results, workload->name);

	*model = (struct workload_model){
		.name = workload->name,
		.options = workload->options,
		.family_name = results->rig.storage == STORAGE_IMPORTED && !workload->family
				       ? family_of_import(pool, workload)
				       : workload->family,
		.aliases = workload->aliases,
		.can_probe = results->rig.storage < STORAGE_IMPORTED,
		.latency.basis = BASIS_UNKNOWN,
		.measured = summaries_from(pool, &points),
	};
	if (!summaries_fullest(&model->measured, 0, 1))
		return false;
	model->percentiles = model->measured;
	model->chassis = chassis_fit(pool, &points, &model->measured);
	model->dae = dae_fit(pool, &points, &model->measured, model->chassis.iops);
	model->cpu = cpu_fit(pool, &points);
	fit_curve(pool, &points, &results->rig, model);
	if (loan->lead)
		borrow(pool, loan, model);
	fit_limits(pool, &results->rig, &results->probes, loan, model);
	weigh_limits(pool, &points, model);
	model->family = family != MODEL_AUTO ? family
			: loan->lead	     ? MODEL_LIMITS
					     : choose_family(model);
	add_caveats(pool, &points, model);
	if (model->family != MODEL_CHASSIS && model->curve.outliers.count)
		strings_addf(pool, &model->caveats,
			     "the curve leaves out what no shape explains: %s",
			     strings_join(pool, &model->curve.outliers, ", "));
	return true;
}

bool workload_model_is(const struct workload_model *model, const char *name)
{
	return words_equal(model->name, name) || strings_contain(&model->aliases, name);
}
