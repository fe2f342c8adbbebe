/* --refresh: carries over the points that a change of hardware has left valid. */
#include "harness/plan/refresh.h"

#include <math.h>

#include "base/os/path.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/results_file.h"
#include "harness/plan/spots.h"
#include "harness/state/amend.h"
#include "model/predict/changes.h"

#define LEAST_TOLERANCE 0.05
#define NOISE_TOLERANCE 3.0

static unsigned model_of(const struct load *load)
{
	return load_is_chassis(load) ? OUTDATED_CHASSIS : OUTDATED_DAE;
}

static void carry(struct store *store, const struct plan *plan, const struct results *old,
		  const char *source, unsigned outdated)
{
	json_t *places = json_object();

	for (size_t i = old->points.count; i--;)
		json_object_set_new_nocheck(places, old->points.items[i].id,
					    json_integer((json_int_t)i));
	EACH(step, plan->steps) {
		const json_t *place = json_object_get(places, step->id);
		const struct point *point =
			place ? &old->points.items[json_integer_value(place)] : NULL;

		if (!point || point->invalid || (outdated & model_of(&point->load)))
			continue;

		struct point *copy = APPEND(store->pool, store->results.points);

		*copy = *point;
		copy->carried_from = point->carried_from ? point->carried_from : source;
		if (outdated & OUTDATED_CPU)
			copy->cpu_cores = NAN;
	}
	json_decref(places);
}

bool refresh_begin(struct plan *plan, struct store *store, const struct task *task,
		   const struct progress *progress, struct error *err)
{
	struct results old;

	if (!task->refresh || store->results.points.count)
		return true;
	if (!results_load(store->pool, task->refresh, &old, err) ||
	    !amend_check(store->pool, task->recipe, &old, task->refresh, err))
		return false;
	if (!old.rig.machine.kernel)
		return FAIL_AT(
			err, task->refresh, 0,
			"does not say what machine it was measured on, so it cannot be refreshed");

	const struct changes changes =
		changes_between(store->pool, &old.rig.machine, &store->results.rig.machine);
	const struct strings outdated = outdated_names(store->pool, changes.outdated);

	EACH(change, changes)
		progress_note(progress, "changed: %s", change_describe(store->pool, change));
	carry(store, plan, &old, path_resolve(store->pool, task->refresh), changes.outdated);
	if (store->results.points.count)
		EACH(caveat, old.rig.caveats)
			strings_add_once(store->pool, &store->results.rig.caveats, *caveat);
	progress_note(progress, "outdated: %s; %s carried over from %s",
		      outdated.count ? strings_join(store->pool, &outdated, ", ") : "nothing",
		      words_count(store->pool, store->results.points.count, "point"),
		      task->refresh);
	return plan_make(plan, &store->results, err);
}

void refresh_review(struct plan *plan, struct store *store, const struct point *spot,
		    struct progress *progress)
{
	if (spot->repeat || spot->invalid)
		return;

	const struct summaries summaries =
		spots_carried(store->pool, &store->results, spot->workload);
	const struct summary *before = summaries_find(&summaries, &spot->load);
	struct points *points = &store->results.points;
	size_t kept = 0;

	if (!before)
		return;

	const double tolerance =
		fmax(LEAST_TOLERANCE, NOISE_TOLERANCE * summaries_noise(&summaries) *
					      sqrt(1 + 1.0 / before->repeats));
	/* A DAE's loss is a share of the chassis's IOPS, so it falls with them. */
	const unsigned outdated = load_is_chassis(&spot->load) ? OUTDATED_IOPS : OUTDATED_DAE;

	if (fabs(spot->iops / before->iops - 1) <= tolerance)
		return;
	progress_warn(
		progress,
		"%s on %s gave %s IOPS, where %s were measured before; those points are measured "
		"again",
		spot->workload, load_describe(store->pool, &spot->load),
		units_whole(store->pool, spot->iops), units_whole(store->pool, before->iops));
	EACH(point, *points)
		if (!point->carried_from || !words_equal(point->workload, spot->workload) ||
		    !(outdated & model_of(&point->load)))
			points->items[kept++] = *point;
	points->count = kept;
	plan_match(plan, &store->results);
	progress->total_s = progress->done_s + plan_left_s(plan);
}
