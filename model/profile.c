/* Fits a profile to results. */
#include "model/profile.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"

#define NOISY 0.10
#define MOST_WARNINGS 20

const char *const model_family_names[] = { "chassis", "auto", NULL };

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
		strings_addf(
			pool, &model->caveats,
			"the chassis was not seen to saturate by %s, so its limit may be higher",
			words_count(pool, model->chassis.last_arrays, "array"));
	EACH(loss, model->dae.losses)
		gains = gains || *loss < -0.05;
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
	add_caveats(pool, &points, model);
	return true;
}

bool profile_fit(struct pool *pool, const struct results *results, enum model_family family,
		 struct profile *profile, struct error *err)
{
	struct strings *caveats = &profile->rig.caveats;
	size_t valid = 0;

	*profile = (struct profile){ .measured = results->started, .rig = results->rig };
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
			model.family = family == MODEL_AUTO ? MODEL_CHASSIS : family;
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
	return FAIL_INPUT(err, "no workload \"%s\"; %s", name, words_suggest(pool, name, &names));
}
