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
#include "harness/plan/plan.h"
#include "harness/plan/refresh.h"
#include "model/fit/limit.h"

#define TRIES 3
/* Past this many points given up, the rig is broken and not just unlucky. */
#define MOST_GIVEN_UP 3

void steps_announce(struct run *run)
{
	const size_t done = plan_count_done(run);

	run->total_s = plan_left_s(run);
	if (done)
		run_note(run, "%s: %zu of %zu points are done",
			 run->refresh ? "refreshing" : "resuming", done, run->steps.count);
	run_note(run, "%s%s to measure, in about %s",
		 run->recipe->sweep.precision_percent > 0 ? "at most " : "",
		 words_count(run->pool, run->steps.count - done, "point"),
		 units_duration(run->pool, run->total_s));
}

/* An invalid point gets an id and a folder of its own, which frees the step's for another try. */
static bool set_aside(struct run *run, struct point *point, struct error *err)
{
	const char *taken = results_point_directory(run->pool, run->directory, point->id);
	const char *id = point->id;

	for (unsigned n = 1; n == 1 || results_find(&run->results, point->id); n++)
		point->id = pool_printf(run->pool, "%s-invalid%u", id, n);

	const char *kept = results_point_directory(run->pool, run->directory, point->id);

	return file_remove_directory(kept, err) &&
	       (rename(taken, kept) == 0 || FAIL_ERRNO(err, "cannot rename %s", taken));
}

static bool take_once(struct run *run, const struct step *step, struct error *err)
{
	const size_t number = plan_count_done(run) + 1;
	struct point point;

	if (!health_wait(run, err) || !measure_point(run, step, &point, err) ||
	    (point.invalid && !set_aside(run, &point, err)))
		return false;
	refresh_review(run, &point);
	if (!point.invalid)
		limit_name(run->pool, &point, &run->results.points);
	*APPEND(run->pool, run->results.points) = point;
	if (!results_save(run->directory, &run->results, err)) {
		run->results.points.count--;
		return false;
	}
	plan_mark_done(run);
	if (!point.invalid)
		run->done_s += plan_step_s(run);
	run->observer->point(run->observer->context, &point, number, run->steps.count);
	/* With a host down, every further try would be invalid too. */
	return !point.invalid || !point.hosts.count || hosts_probe(run, err);
}

bool steps_take(struct run *run, struct error *err)
{
	const bool adaptive = run->recipe->sweep.precision_percent > 0;
	struct steps given_up = { 0 };
	unsigned round = UINT_MAX;

	for (const struct step *step;
	     given_up.count < MOST_GIVEN_UP && (step = plan_next(run, &given_up));) {
		/* An adaptive sweep has no rounds, and so one baseline. */
		if (adaptive ? round == UINT_MAX : step->repeat != round) {
			if (!health_wait(run, err) || !measure_idle(run, err))
				return false;
			round = step->repeat;
		}
		for (unsigned tries = 0; tries < TRIES && !step->done; tries++)
			if (!take_once(run, step, err))
				return false;
		if (!step->done)
			*APPEND(run->pool, given_up) = *step;
	}
	if (given_up.count)
		return FAIL(err, "%s stayed invalid after %d tries, first %s",
			    words_count(run->pool, given_up.count, "point"), TRIES,
			    given_up.items[0].id);
	if (adaptive)
		run_note(run, "the adaptive sweep stopped after %zu of %zu points",
			 plan_count_done(run), run->steps.count);
	return true;
}
