/* Runs a recipe. */
#include "harness/sweep.h"

#include "base/units.h"
#include "base/words.h"
#include "formats/results_file.h"
#include "harness/fio.h"
#include "harness/folder.h"
#include "harness/measure.h"
#include "harness/plan.h"
#include "harness/replay.h"
#include "harness/storage.h"

static bool check_recipe(struct run *run, struct error *err)
{
	return storage_survey(run, err) && plan_make(run, err) && replay_check(run, err) &&
	       fio_version(run->pool, &run->fio_version, err) && fio_check_workloads(run, err);
}

bool sweep_plan(struct run *run, struct error *err)
{
	return check_recipe(run, err) && (!run->directory || folder_read(run, err));
}

static size_t count_done(const struct run *run)
{
	size_t done = 0;

	EACH(step, run->steps)
		done += plan_step_done(run, step);
	return done;
}

static bool take_step(struct run *run, const struct step *step, size_t number, struct error *err)
{
	struct point point;

	if (!measure_point(run, step, &point, err))
		return false;
	*APPEND(run->pool, run->results.points) = point;
	if (!results_save(run->directory, &run->results, err)) {
		run->results.points.count--;
		return false;
	}
	run->done_s += plan_step_s(run);
	run->observer->point(run->observer->context, &point, number, run->steps.count);
	return true;
}

static bool take_steps(struct run *run, struct error *err)
{
	size_t done = count_done(run);
	unsigned round = 0;

	EACH(step, run->steps) {
		if (plan_step_done(run, step))
			continue;
		if (step->repeat != round && !measure_idle(run, err))
			return false;
		round = step->repeat;
		if (!take_step(run, step, ++done, err))
			return false;
	}
	return true;
}

static bool measure_missing(struct run *run, struct error *err)
{
	const size_t done = count_done(run);

	if (done == run->steps.count) {
		run_note(run, "%s already has all %s", run->directory,
			 words_count(run->pool, done, "point"));
		return true;
	}
	run->total_s = plan_left_s(run);
	if (done)
		run_note(run, "resuming: %zu of %zu points are done", done, run->steps.count);
	run_note(run, "%s to measure, in about %s",
		 words_count(run->pool, run->steps.count - done, "point"),
		 units_duration(run->pool, run->total_s));
	return storage_build(run, err) && replay_prepare(run, err) && take_steps(run, err);
}

bool sweep_run(struct run *run, struct error *err)
{
	if (!check_recipe(run, err) || !folder_lock(run, err) || !folder_read(run, err) ||
	    !folder_write(run, err))
		return false;

	const bool measured = measure_missing(run, err);
	const bool tidy = storage_take_down(run);

	if (!measured) {
		error_append(err,
			     "\n%zu of %zu points are kept in %s; the same command carries on from "
			     "there",
			     count_done(run), run->steps.count, run->directory);
		return false;
	}
	return tidy || FAIL(err, "every point is measured, but not all could be taken down");
}
