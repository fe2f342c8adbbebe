/* Runs a recipe. */
#include "harness/sweep.h"

#include "base/os/file.h"
#include "base/os/process.h"
#include "base/words.h"
#include "formats/results_file.h"
#include "harness/condition.h"
#include "harness/disks/guard.h"
#include "harness/disks/inventory.h"
#include "harness/disks/md.h"
#include "harness/disks/storage.h"
#include "harness/fio/fio.h"
#include "harness/fio/hosts.h"
#include "harness/fio/replay.h"
#include "harness/plan/plan.h"
#include "harness/plan/refresh.h"
#include "harness/stage.h"
#include "harness/state/store.h"
#include "harness/steps.h"

static bool find_writes(struct run *run, struct error *err)
{
	const struct recipe *recipe = run->recipe;

	EACH(workload, recipe->workloads) {
		const char *rw = settings_get(&workload->options, "rw", "read");
		bool writes = !words_start_with(rw, "randread") && !words_equal(rw, "read") &&
			      !words_start_with(rw, "read:");

		if (!replay_check(run, workload, &writes, err))
			return false;
		if (writes)
			strings_add(run->pool, &run->writing_workloads, workload->name);
	}
	run->writes = run->writing_workloads.count || recipe->prepare.precondition ||
		      !words_equal(recipe->prepare.purge, "none");
	EACH(enclosure, recipe->enclosures)
		run->writes = run->writes || enclosure->storage == STORAGE_DISKS;
	return true;
}

/* Everything that can be checked, before anything is written. */
static bool check_stage(struct run *run, struct error *err)
{
	if (!storage_survey(run, err))
		return false;
	if (!run->dry && stage_not_moved(run))
		return true;
	if (recipe_is_remote(run->recipe))
		return hosts_guard(run, err) && plan_make(run, err) &&
		       fio_check_workloads(run, err);
	inventory_take(run);
	inventory_check_cabling(run);
	inventory_pin(run);
	return guard_devices(run, err) && plan_make(run, err) && refresh_begin(run, err) &&
	       fio_check_workloads(run, err);
}

/* Takes down even if a step of the recipe failed. */
static bool finish(struct run *run, bool measured, struct error *err)
{
	const bool tidy = storage_take_down(run, measured ? TAKE_DOWN_FOR_GOOD : TAKE_DOWN_FOR_NOW);
	bool has_md = false;

	if (measured)
		return results_save(run->directory, &run->results, err) &&
		       (tidy || FAIL(err,
				     "the points are measured, but not all could be taken down; "
				     "try \"rigfit clean %s\"",
				     run->directory));
	EACH(record, run->results.enclosures)
		EACH(array, record->arrays)
			has_md = has_md || array->uuid;
	error_append(err,
		     "\n%zu of %zu points are kept in %s; the same command carries on from there",
		     plan_count_done(run), run->steps.count, run->directory);
	if (has_md)
		error_append(err,
			     ".\nThe arrays are stopped, and stay on the disks for that; \"rigfit "
			     "clean %s\" removes them",
			     run->directory);
	return false;
}

static bool measure_stage(struct run *run, struct error *err)
{
	if (!folder_write(run, err))
		return false;
	steps_announce(run);
	return finish(run,
		      storage_build(run, err) &&
			      (!recipe_is_remote(run->recipe) || hosts_probe(run, err)) &&
			      condition_arrays(run, err) && replay_prepare(run, err) &&
			      steps_take(run, err),
		      err);
}

/* Other runs on the same disks may have made arrays of their own, which the UUIDs tell apart. */
static bool remove_leftovers(struct run *run, struct error *err)
{
	EACH(record, run->results.enclosures) {
		EACH(array, record->arrays) {
			const struct md_traces traces = md_find(run->pool, array);

			EACH(disk, array->disks)
				if ((traces.members.count || traces.holders.count) &&
				    !guard_lock(run, disk->id))
					return FAIL(err, "%s is being measured by another rigfit",
						    disk->path);
			if (traces.members.count || traces.holders.count)
				run_note(run, "removing %s from %s", array->name,
					 strings_join(run->pool, &traces.members, ", "));
		}
	}
	return (storage_take_down(run, TAKE_DOWN_FOR_GOOD) ||
		FAIL(err, "not all could be taken down")) &&
	       results_save(run->directory, &run->results, err);
}

static bool run_stages(struct run *run, struct error *err)
{
	if (!find_writes(run, err) || !fio_check_program(run->pool, err) || !folder_read(run, err))
		return false;
	/* A plan needs the chassis counted once; after that the stored counts serve. */
	if (run->enclosures.items[0].record->arrays.count && !plan_make(run, err))
		return false;
	if (!run->steps.count || stage_choose(run)) {
		if (run->dry)
			return run->stage > 0 || check_stage(run, err);
		if (stage_is_due(run)) {
			if (!check_stage(run, err) || (!run->pause && !measure_stage(run, err)))
				return false;
			if (run->pause || !stage_choose(run))
				return true;
		}
		return remove_leftovers(run, err) && stage_pause(run, err);
	}
	run_note(run, "%s already has all its points", run->directory);
	return run->dry || (folder_write(run, err) && remove_leftovers(run, err));
}

bool sweep_run(struct run *run, struct error *err)
{
	process_raise_file_limit();

	const bool ok = run_stages(run, err);

	guard_release_all(run);
	return ok;
}

bool sweep_clean(struct run *run, struct error *err)
{
	process_raise_file_limit();

	const bool ok = (!file_is_directory(run->directory) || folder_lock(run, err)) &&
			results_load(run->pool, run->directory, &run->results, err) &&
			remove_leftovers(run, err);

	guard_release_all(run);
	return ok;
}
