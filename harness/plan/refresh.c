/* --refresh: carries over the points that a change of hardware has left valid. */
#include "harness/plan/refresh.h"

#include <math.h>

#include "base/os/path.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/results_file.h"
#include "harness/plan/plan.h"
#include "harness/state/store.h"
#include "model/data/summary.h"
#include "model/predict/changes.h"

/* The paper fits its CPU factor to four samples. */
#define CPU_SAMPLES 4
#define LEAST_TOLERANCE 0.05
#define NOISE_TOLERANCE 3.0

static unsigned model_of(const struct load *load)
{
	return load_is_chassis(load) ? OUTDATED_CHASSIS : OUTDATED_DAE;
}

static void carry(struct run *run, const struct results *old, unsigned outdated)
{
	const char *source = path_resolve(run->pool, run->refresh);

	EACH(step, run->steps) {
		const struct point *point = results_find(old, step->id);

		if (!point || point->invalid || (outdated & model_of(&point->load)))
			continue;

		struct point *copy = APPEND(run->pool, run->results.points);

		*copy = *point;
		copy->carried_from = point->carried_from ? point->carried_from : source;
		if (outdated & OUTDATED_CPU)
			copy->cpu_cores = NAN;
	}
}

bool refresh_begin(struct run *run, struct error *err)
{
	struct results old;

	if (!run->refresh || run->results.points.count)
		return true;
	if (!results_load(run->pool, run->refresh, &old, err) ||
	    !folder_check_recipe(run, &old, run->refresh, err))
		return false;
	if (!old.rig.machine.kernel)
		return FAIL_AT(
			err, run->refresh, 0,
			"does not say what machine it was measured on, so it cannot be refreshed");

	const struct changes changes =
		changes_between(run->pool, &old.rig.machine, &run->results.rig.machine);
	const struct strings outdated = outdated_names(run->pool, changes.outdated);

	EACH(change, changes)
		run_note(run, "changed: %s", change_describe(run->pool, change));
	carry(run, &old, changes.outdated);
	if (run->results.points.count)
		EACH(caveat, old.rig.caveats)
			strings_add_once(run->pool, &run->results.rig.caveats, *caveat);
	run_note(run, "outdated: %s; %s carried over from %s",
		 outdated.count ? strings_join(run->pool, &outdated, ", ") : "nothing",
		 words_count(run->pool, run->results.points.count, "point"), run->refresh);
	return plan_make(run, err);
}

static struct points carried_points(struct pool *pool, const struct run *run, const char *workload)
{
	struct points carried = { 0 };

	EACH(point, run->results.points)
		if (point->carried_from && !point->load.chains &&
		    words_equal(point->workload, workload))
			*APPEND(pool, carried) = *point;
	return carried;
}

/* The ends of the chassis's curve and the longest chain; more if the CPU must be fitted anew. */
static void add_workload_spots(struct run *run, const struct workload *workload)
{
	const struct points carried = carried_points(run->pool, run, workload->name);
	const struct summaries summaries = summaries_from(run->pool, &carried);
	const struct summary *longest = NULL;
	size_t in_chassis = 0;

	EACH(summary, summaries) {
		in_chassis += load_is_chassis(&summary->load);
		if (!summary->load.position && summary->load.enclosures > 1)
			longest = summary;
	}
	if (!in_chassis)
		return;

	const size_t wanted = isnan(summaries.items[0].cpu_cores) ? CPU_SAMPLES : 2;
	const size_t spots = MIN_OF(wanted, in_chassis);

	for (size_t i = 0; i < spots; i++)
		plan_add_step(
			run, workload,
			&summaries.items[spots > 1 ? i * (in_chassis - 1) / (spots - 1) : 0].load,
			0);
	if (longest)
		plan_add_step(run, workload, &longest->load, 0);
}

void refresh_add_spots(struct run *run)
{
	EACH(workload, run->recipe->workloads)
		add_workload_spots(run, workload);
}

void refresh_review(struct run *run, const struct point *spot)
{
	const struct points carried = carried_points(run->pool, run, spot->workload);
	const struct summaries summaries = summaries_from(run->pool, &carried);
	const struct summary *before = summaries_find(&summaries, &spot->load);
	struct points *points = &run->results.points;
	size_t kept = 0;

	if (spot->repeat || spot->invalid || !before)
		return;

	const double tolerance =
		fmax(LEAST_TOLERANCE, NOISE_TOLERANCE * summaries_noise(&summaries) *
					      sqrt(1 + 1.0 / before->repeats));
	/* A DAE's loss is a share of the chassis's IOPS, so it falls with them. */
	const unsigned outdated = load_is_chassis(&spot->load) ? OUTDATED_IOPS : OUTDATED_DAE;

	if (fabs(spot->iops / before->iops - 1) <= tolerance)
		return;
	run_warn(run,
		 "%s on %s gave %s IOPS, where %s were measured before; those points are measured "
		 "again",
		 spot->workload, load_describe(run->pool, &spot->load),
		 units_whole(run->pool, spot->iops), units_whole(run->pool, before->iops));
	EACH(point, *points)
		if (!point->carried_from || !words_equal(point->workload, spot->workload) ||
		    !(outdated & model_of(&point->load)))
			points->items[kept++] = *point;
	points->count = kept;
	plan_mark_done(run);
	run->total_s = run->done_s + plan_left_s(run);
}
