/* Takes the points of one stage, one after the other, and stores each. */
#include "harness/steps.h"

#include <limits.h>
#include <stdio.h>

#include "base/os/file.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/results_file.h"
#include "harness/disks/health.h"
#include "harness/fio/hosts.h"
#include "harness/measure.h"
#include "harness/plan/latency_plan.h"
#include "harness/plan/plan.h"
#include "harness/plan/probe_plan.h"
#include "harness/plan/refresh.h"
#include "harness/prepare/condition.h"
#include "harness/probing.h"
#include "model/fit/limit.h"

#define TRIES 3
/* Past this many points given up, the rig is broken and not just unlucky. */
#define MOST_GIVEN_UP 3

void steps_announce(struct run *run, double preparation_s)
{
	const size_t done = run->plan.done;
	const struct probe_steps probes =
		probe_plan_left(run->pool, &run->plan, &run->store.results);
	const struct probe_steps latency =
		latency_plan_left(run->pool, &run->plan, &run->store.results);

	run->progress.total_s = plan_left_s(&run->plan) + probe_steps_seconds(&probes) +
				probe_steps_seconds(&latency);
	if (done)
		progress_note(&run->progress, "%s: %zu of %zu points are done",
			      run->task.refresh ? "refreshing" : "resuming", done,
			      run->plan.steps.count);
	progress_note(
		&run->progress, "%s%s to measure%s, in about %s%s",
		run->task.recipe->sweep.precision_percent > 0 ? "at most " : "",
		words_count(run->pool, run->plan.steps.count - done, "point"),
		probes.count + latency.count
			? pool_printf(run->pool, ", and up to %s",
				      words_count(run->pool, probes.count + latency.count, "probe"))
			: "",
		units_duration(run->pool, run->progress.total_s),
		preparation_s >= 1
			? pool_printf(run->pool, ", and about %s of preparation (assumed)",
				      units_duration(run->pool, preparation_s))
			: "");
}

/* An invalid point gets an id and a folder of its own, which frees the step's for another try. */
static bool set_aside(const struct store *store, struct point *point, struct error *err)
{
	const char *taken = results_point_directory(store->pool, store->directory, point->id);
	const char *id = point->id;

	for (unsigned n = 1; n == 1 || results_find(&store->results, point->id); n++)
		point->id = pool_printf(store->pool, "%s-invalid%u", id, n);

	const char *kept = results_point_directory(store->pool, store->directory, point->id);

	return file_remove_directory(kept, err) &&
	       (rename(taken, kept) == 0 || FAIL_ERRNO(err, "cannot rename %s", taken));
}

/* Of the newest point, by all that its workload has shown so far. */
static void name_limit(struct pool *keep, struct results *results, const struct workload *workload)
{
	struct pool pool = { 0 };
	const struct points points = results_valid_points(&pool, results, workload->name);
	const struct limit_context context = limit_context(&pool, workload, &points);
	struct point *newest = &results->points.items[results->points.count - 1];

	newest->limit = limit_name(keep, newest, &context);
	pool_free(&pool);
}

static bool take_once(struct run *run, const struct gauge *gauge, const struct arrays *arrays,
		      const struct step *step, struct error *err)
{
	const struct observer *observer = run->progress.observer;
	const size_t number = run->plan.done + 1;
	struct points *points = &run->store.results.points;
	struct point point;

	if (!health_wait(arrays, &run->progress, err) || !measure_point(gauge, step, &point, err) ||
	    (point.invalid && !set_aside(&run->store, &point, err)))
		return false;
	refresh_review(&run->plan, &run->store, &point, &run->progress);
	*APPEND(run->pool, *points) = point;
	if (!point.invalid)
		name_limit(run->pool, &run->store.results, step->workload);
	if (!store_save(&run->store, err)) {
		points->count--;
		return false;
	}
	if (!point.invalid) {
		plan_finish_step(&run->plan, step);
		run->progress.done_s += plan_step_s(run->task.recipe);
	}
	observer->point(observer->context, &points->items[points->count - 1], number,
			run->plan.steps.count);
	/* With a host down, every further try would be invalid too. */
	return !point.invalid || !point.hosts.count || hosts_probe(&run->task, arrays, err);
}

bool steps_take(struct run *run, struct error *err)
{
	const bool adaptive = run->task.recipe->sweep.precision_percent > 0;
	const struct arrays arrays = claim_arrays(run->pool, &run->claim);
	struct gauge gauge = { .pool = run->pool,
			       .task = &run->task,
			       .claim = &run->claim,
			       .machine = &run->store.results.rig.machine,
			       .progress = &run->progress };
	struct steps given_up = { 0 };
	unsigned round = UINT_MAX;
	unsigned turn = 0;

	for (const struct step *step;
	     given_up.count < MOST_GIVEN_UP &&
	     (step = plan_next(&run->plan, &run->store.results, &given_up));) {
		if (step->turn != turn) {
			if (!probing_take_latency(run, step->turn, err))
				return false;
			if (step->turn &&
			    !condition_age(&run->task,
					   plan_role(&run->plan, step->workload)->deepest, &arrays,
					   &run->store, &run->progress, err))
				return false;
			turn = step->turn;
			round = UINT_MAX;
		}
		/* An adaptive sweep has no rounds, and so one baseline. */
		if (adaptive ? round == UINT_MAX : step->repeat != round) {
			if (!health_wait(&arrays, &run->progress, err) ||
			    !measure_idle(&gauge, err))
				return false;
			round = step->repeat;
		}
		for (unsigned tries = 0; tries < TRIES && !step->done; tries++)
			if (!take_once(run, &gauge, &arrays, step, err))
				return false;
		if (!step->done)
			*APPEND(run->pool, given_up) = *step;
	}
	if (given_up.count)
		return FAIL(err, "%s stayed invalid after %d tries, first %s",
			    words_count(run->pool, given_up.count, "point"), TRIES,
			    given_up.items[0].id);
	if (adaptive)
		progress_note(&run->progress, "the adaptive sweep stopped after %zu of %zu points",
			      run->plan.done, run->plan.steps.count);
	return probing_take_latency(run, UINT_MAX, err);
}
