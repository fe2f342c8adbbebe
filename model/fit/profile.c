/* Fits a profile to results. */
#include "model/fit/profile.h"

#include <math.h>

#include "base/suggest.h"
#include "base/units.h"
#include "base/words.h"

#define NOISY 0.10
/* The errors are noisy themselves, and only the curve holds below the measured counts. */
#define CLEARLY_LESS 0.7
#define MOST_WARNINGS 20

const char *const model_family_names[] = { "chassis", "curve", "auto", NULL };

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

	if (!model->chassis.saturation_arrays)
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
	if (gains)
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
	if (model->measured.items[0].load.arrays == model->chassis.last_arrays)
		return MODEL_CHASSIS;
	return model->left_out_percent[MODEL_CHASSIS] <
			       CLEARLY_LESS * model->left_out_percent[MODEL_CURVE]
		       ? MODEL_CHASSIS
		       : MODEL_CURVE;
}

static bool fit_workload(struct pool *pool, const struct results *results,
			 const struct workload *workload, struct workload_model *model)
{
	const struct points points = results_valid_points(pool, results, workload->name);

	*model = (struct workload_model){
		.name = workload->name,
		.options = workload->options,
		.measured = summaries_from(pool, &points),
	};
	if (!summaries_fullest(&model->measured, 0, 1))
		return false;
	model->chassis = chassis_fit(pool, &points, &model->measured);
	model->dae = dae_fit(pool, &points, &model->measured, model->chassis.iops);
	model->cpu = cpu_fit(pool, &points);
	fit_curve(pool, &points, &results->rig, model);
	add_caveats(pool, &points, model);
	return true;
}

bool profile_fit(struct pool *pool, const struct results *results, enum model_family family,
		 struct profile *profile, struct error *err)
{
	struct strings *caveats = &profile->rig.caveats;
	size_t valid = 0;

	*profile = (struct profile){ .measured = results->started,
				     .results_id = results->id,
				     .rig = results->rig };
	*caveats = (struct strings){ 0 };
	EACH(caveat, results->rig.caveats)
		strings_add(pool, caveats, *caveat);
	EACH(point, results->points)
		valid += !point->invalid;
	if (valid < results->points.count)
		strings_addf(pool, caveats, "%s left out of the fit",
			     words_count(pool, results->points.count - valid, "invalid point"));
	if (valid < results->planned_points)
		strings_addf(pool, caveats,
			     "only %zu of %u planned points have a valid measurement", valid,
			     results->planned_points);
	EACH(workload, results->workloads) {
		struct workload_model model;

		if (fit_workload(pool, results, workload, &model)) {
			model.family = family == MODEL_AUTO ? choose_family(&model) : family;
			if (model.family == MODEL_CURVE && model.curve.outliers.count)
				strings_addf(pool, &model.caveats,
					     "the curve leaves out what no shape explains: %s",
					     strings_join(pool, &model.curve.outliers, ", "));
			*APPEND(pool, profile->workloads) = model;
		} else {
			strings_addf(pool, caveats,
				     "\"%s\" is left out: it has no valid point in the chassis",
				     workload->name);
		}
	}
	return profile->workloads.count ||
	       FAIL_INPUT(err, "nothing to fit: there is no valid point in the chassis");
}

bool profile_workload(struct pool *pool, const struct profile *profile, const char *name,
		      const struct workload_model **model, struct error *err)
{
	struct strings names = { 0 };

	EACH(candidate, profile->workloads) {
		*model = candidate;
		if (name ? words_equal(candidate->name, name) : profile->workloads.count == 1)
			return true;
		strings_add(pool, &names, candidate->name);
	}
	if (!name)
		return FAIL_INPUT(err, "name one of its workloads with --workload: %s",
				  strings_join(pool, &names, ", "));
	return FAIL_INPUT(err, "no workload \"%s\"; %s", name, suggest_word(pool, name, &names));
}

const struct workload_model *profile_find(const struct profile *profile, const char *name)
{
	EACH(model, profile->workloads)
		if (words_equal(model->name, name))
			return model;
	return NULL;
}
