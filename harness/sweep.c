/* Runs a recipe. */
#include "harness/sweep.h"

#include "base/os/file.h"
#include "base/os/process.h"
#include "base/words.h"
#include "formats/recipe/remote.h"
#include "formats/results_file.h"
#include "harness/disks/guard.h"
#include "harness/disks/inventory.h"
#include "harness/disks/storage.h"
#include "harness/fio/check.h"
#include "harness/fio/fio.h"
#include "harness/fio/hosts.h"
#include "harness/fio/target_links.h"
#include "harness/plan/latency_plan.h"
#include "harness/plan/refresh.h"
#include "harness/prepare/condition.h"
#include "harness/prepare/forecast.h"
#include "harness/prepare/preflight.h"
#include "harness/prepare/trial.h"
#include "harness/probing.h"
#include "harness/stage.h"
#include "harness/steps.h"

/* A shorter run shows a mistake soon enough by itself. */
#define WORTH_A_TRIAL_S 45.0

static void find_writes(struct pool *pool, struct task *task, const struct replays *replays)
{
	const struct recipe *recipe = task->recipe;

	EACH(workload, recipe->workloads)
		if (replays_write_with(replays, workload) ||
		    workload_does(workload, DIRECTION_WRITE) ||
		    workload_does(workload, DIRECTION_TRIM))
			strings_add(pool, &task->writing_workloads, workload->name);
	task->writes = task->writing_workloads.count || recipe->prepare.precondition ||
		       recipe_purges(recipe);
	EACH(enclosure, recipe->enclosures)
		task->writes = task->writes || enclosure->storage == STORAGE_DISKS;
}

/* Drops the invalid ones if they are to be tried again, and those of workloads that are gone. */
static void sift_probes(struct probes *probes, const struct task *task)
{
	size_t kept = 0;

	EACH(probe, *probes)
		if (!(probe->invalid && task->probe) &&
		    (!probe->workload || workloads_find(&task->recipe->workloads, probe->workload)))
			probes->items[kept++] = *probe;
	probes->count = kept;
}

/* Results that were finished without probes stay so, unless the user asks. */
static void want_probes(struct results *results, const struct task *task, bool has_points_left)
{
	results->wants_probes = task->probe || (task->recipe->sweep.probes &&
						(results->wants_probes || has_points_left));
	sift_probes(&results->probes, task);
}

static bool is_measured(const struct results *results, const struct workload *workload)
{
	EACH(point, results->points)
		if (!point->invalid && !point->carried_from &&
		    words_equal(point->workload, workload->name))
			return true;
	return false;
}

/* Likewise for each workload. --probe adds nothing that writes. */
static void want_latency(struct run *run)
{
	const struct task *task = &run->task;
	const struct recipe_sweep *sweep = &task->recipe->sweep;
	struct results *results = &run->store.results;
	struct strings wanted = { 0 };

	EACH(workload, task->recipe->workloads)
		if (sweep->latency && (sweep->probes || task->probe) &&
		    plan_role(&run->plan, workload)->deepest == workload &&
		    latency_plan_suits(workload) &&
		    (strings_contain(&results->wants_latency, workload->name) ||
		     !is_measured(results, workload) ||
		     (task->probe && !task_workload_writes(task, workload))))
			strings_add(run->pool, &wanted, workload->name);
	results->wants_latency = wanted;
	sift_probes(&results->latency_probes, task);
}

static bool has_points_left(const struct run *run)
{
	struct plan plan = run->plan;
	const struct steps none = { 0 };

	for (plan.stage = 0; plan.stage < plan.recipe->enclosures.count; plan.stage++)
		if (plan_next(&plan, &run->store.results, &none))
			return true;
	return false;
}

static bool make_plan(struct run *run, struct error *err)
{
	const bool ok = plan_make(&run->plan, &run->store.results, err);

	run->store.results.planned_points = plan_whole_points(&run->plan);
	claim_use(&run->claim, &run->plan.used);
	want_probes(&run->store.results, &run->task, has_points_left(run));
	want_latency(run);
	return ok;
}

static bool inspect(struct run *run, const char *fio_version, struct error *err)
{
	const struct task *task = &run->task;
	const struct machine *machine = &run->store.results.rig.machine;

	if (task->refresh && !remote_check(task->recipe, LOCAL_REFRESH, err))
		return false;
	if (!remote_allows(task->recipe, LOCAL_INSPECT)) {
		progress_caveat(&run->progress, "%s", remote_caveat);
		return guard_hosts(task, err);
	}
	inventory_take(&run->claim, &run->store, fio_version, &run->progress);
	inventory_check_cabling(&run->claim, task->recipe, machine, &run->progress);
	if (words_equal(task->recipe->sweep.pin, "card"))
		inventory_pin(&run->claim, machine, &run->progress);
	return guard_devices(&run->claim, task, &run->progress, err);
}

/* Everything that can be checked, before anything is written. */
static bool check_stage(struct run *run, const char *fio_version, struct error *err)
{
	const struct task *task = &run->task;

	if (!storage_survey(&(struct survey){ task, &run->claim, &run->progress }, run->plan.stage,
			    err))
		return false;
	if (!task->dry && !task->moved &&
	    !stage_has_moved(&run->claim, run->plan.stage, &run->progress)) {
		run->pause = stage_instruction(&run->plan);
		return true;
	}

	struct faults faults = { .pool = run->pool };
	struct error refusal;
	const bool is_free = inspect(run, fio_version, &refusal);

	/* A plan for the devices that are left would only mislead. */
	if (!make_plan(run, err) && !run->claim.refusals.count)
		faults_add_error(&faults, err);
	if (!is_free)
		faults_add_error(&faults, &refusal);

	const struct arrays arrays = claim_arrays(run->pool, &run->claim);

	preflight_sizes(task->recipe, &run->replays, &arrays, &faults);
	preflight_machine(&run->plan, &run->claim, &run->replays, fio_version, &faults,
			  &run->progress);
	if (!check_workloads(task->recipe, arrays_smallest_bytes(&arrays), &faults, err) ||
	    !faults_check(&faults, err))
		return false;
	preflight_caveats(task, &run->replays, &arrays, &run->progress);
	return refresh_begin(&run->plan, &run->store, task, &run->progress, err);
}

/* Takes down even if a step of the recipe failed. */
static bool finish(struct run *run, bool measured, struct error *err)
{
	if (run->task.writes)
		storage_clear_labels(&run->claim, &run->progress);

	const bool tidy = storage_take_down(&run->claim, &run->store,
					    measured ? TAKE_DOWN_FOR_GOOD : TAKE_DOWN_FOR_NOW,
					    &run->progress);
	struct error later;
	bool has_md = false;

	target_links_clear(run->task.directory);
	if (measured)
		return store_save(&run->store, err) &&
		       (tidy || FAIL(err,
				     "the points are measured, but not all could be taken down; "
				     "try \"rigfit clean %s\"",
				     run->task.directory));
	store_save(&run->store, &later);
	EACH(record, run->store.results.enclosures)
		EACH(array, record->arrays)
			has_md = has_md || (array->uuid && array->state != ARRAY_PLANNED);
	error_append(err,
		     "\n%zu of %zu points are kept in %s; the same command carries on from there",
		     run->plan.done, run->plan.steps.count, run->task.directory);
	if (has_md)
		error_append(err,
			     ".\nThe arrays are stopped, and stay on the disks for that; \"rigfit "
			     "clean %s\" removes them",
			     run->task.directory);
	return false;
}

/* Once the arrays are there: what depends on their exact sizes. */
static bool try_out(struct run *run, bool with_trial, struct error *err)
{
	const struct task *task = &run->task;
	const struct arrays arrays = claim_arrays(run->pool, &run->claim);
	struct faults faults = { .pool = run->pool };

	preflight_sizes(task->recipe, &run->replays, &arrays, &faults);
	return faults_check(&faults, err) &&
	       (!recipe_is_remote(task->recipe) || hosts_probe(task, &arrays, err)) &&
	       replays_prepare(&run->replays, task, arrays_smallest_bytes(&arrays), &run->progress,
			       err) &&
	       (!with_trial || trial_run(task, &run->plan, &run->claim, &run->progress, err));
}

static bool are_built(const struct run *run)
{
	const struct arrays arrays = claim_arrays(run->pool, &run->claim);

	EACH(array, arrays)
		if (!array->path)
			return false;
	return true;
}

static bool prepare(struct run *run, bool with_trial, struct error *err)
{
	const struct build build = { run->pool, run->task.recipe, &run->store, &run->progress,
				     with_trial };

	if (!storage_build(&build, &run->claim, err))
		return false;

	const bool before_purge = are_built(run);

	if ((before_purge && !try_out(run, with_trial, err)) ||
	    !storage_purge(&build, &run->claim, err) ||
	    (!before_purge && !try_out(run, with_trial, err)))
		return false;

	const struct arrays arrays = claim_arrays(run->pool, &run->claim);

	return condition_fill(&run->task, &arrays, &run->store, &run->progress, err);
}

static bool measure_stage(struct run *run, struct error *err)
{
	const struct chores chores = forecast_chores(run->pool, &run->plan, &run->claim);
	const double preparation_s = forecast_total_s(&chores);

	if (!store_begin(&run->store, run->task.recipe, err))
		return false;
	steps_announce(run, preparation_s);

	const bool is_short =
		preparation_s + plan_left_s(&run->plan) < WORTH_A_TRIAL_S || !has_points_left(run);

	return finish(
		run, prepare(run, !is_short, err) && steps_take(run, err) && probing_take(run, err),
		err);
}

static bool remove_leftovers(struct run *run, struct error *err)
{
	target_links_clear(run->task.directory);
	return storage_remove_leftovers(&run->claim, &run->store, &run->progress, err);
}

/* Stores that the user was told. */
static bool pause_for_stage(struct run *run, struct error *err)
{
	run->pause = stage_instruction(&run->plan);
	run->store.results.stage = run->plan.stage;
	return store_save(&run->store, err);
}

/* A plan needs the first stage's arrays counted; after that the stored counts serve. */
static bool are_counted(const struct recipe *recipe, const struct results *results)
{
	for (size_t i = 0; i < recipe->enclosures.count; i++)
		if (!recipe->enclosures.items[i].stage &&
		    !results->enclosures.items[i].arrays.count)
			return false;
	return true;
}

static bool run_stages(struct run *run, struct error *err)
{
	const struct task *task = &run->task;
	const struct results *results = &run->store.results;
	const char *fio_version;

	if (!replays_read(run->pool, task->recipe, &run->replays, err) ||
	    !fio_ask_version(run->pool, &fio_version, err) || !store_read(&run->store, task, err))
		return false;
	find_writes(run->pool, &run->task, &run->replays);
	claim_start(&run->claim, task->recipe, results);
	EACH(remark, task->recipe->remarks)
		progress_warn(&run->progress, "%s", *remark);
	if (are_counted(task->recipe, results) && !make_plan(run, err))
		return false;
	if (!run->plan.steps.count || stage_choose(&run->plan, results)) {
		if (task->dry)
			return run->plan.stage > 0 || check_stage(run, fio_version, err);
		if (run->plan.stage == results->stage) {
			if (!check_stage(run, fio_version, err) ||
			    (!run->pause && !measure_stage(run, err)))
				return false;
			if (run->pause || !stage_choose(&run->plan, results))
				return true;
		}
		return remove_leftovers(run, err) && pause_for_stage(run, err);
	}
	progress_note(&run->progress, "%s already has all its points", task->directory);
	return task->dry ||
	       (store_begin(&run->store, task->recipe, err) && remove_leftovers(run, err));
}

static void start(struct run *run, struct pool *pool, const struct task *task,
		  const struct observer *observer)
{
	*run = (struct run){
		.pool = pool,
		.task = *task,
		.plan = { .pool = pool, .recipe = task->recipe },
		.claim = { .pool = pool },
		.store = { .pool = pool, .directory = task->directory },
		.progress = { .pool = pool,
			      .observer = observer,
			      .caveats = &run->store.results.rig.caveats },
	};
	process_raise_file_limit();
}

bool sweep_run(struct pool *pool, const struct task *task, const struct observer *observer,
	       struct run *run, struct error *err)
{
	start(run, pool, task, observer);

	const bool ok = run_stages(run, err);

	claim_release(&run->claim);
	return ok;
}

bool sweep_list_faults(struct recipe *recipe, struct error *err)
{
	struct error ignored;

	check_workloads(recipe, UINT64_MAX, &recipe->faults, &ignored);
	return faults_check(&recipe->faults, err);
}

bool sweep_clean(struct pool *pool, const char *directory, const struct observer *observer,
		 struct error *err)
{
	struct run run;

	start(&run, pool, &(struct task){ .directory = directory }, observer);

	const bool ok = (!file_is_directory(directory) || store_lock(&run.store, err)) &&
			results_load(pool, directory, &run.store.results, err) &&
			remove_leftovers(&run, err);

	claim_release(&run.claim);
	return ok;
}
