/* Brings SSDs to the state in which they spend their life. */
#include "harness/condition.h"

#include <math.h>
#include <string.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/words.h"
#include "formats/recipe/remote.h"
#include "harness/disks/health.h"
#include "harness/fio/replay.h"

#define PRECONDITION_DIRECTORY "precondition"
#define TICK_S 0.5

struct spell {
	const struct progress *progress;
	const char *doing;
};

static void show(void *context, double live_iops)
{
	const struct spell *spell = context;

	progress_show(spell->progress, spell->doing, live_iops, 0);
}

static bool run_job(struct pool *pool, struct spell spell, const struct job *job,
		    struct fio_call call, struct fio_output *output, struct error *err)
{
	call.context = &spell;
	call.arrays = &job->arrays;
	call.tick = show;
	call.tick_s = TICK_S;
	*output = (struct fio_output){ 0 };
	return file_make_directory(call.directory, err) &&
	       job_write(pool, job, call.directory, err) && fio_run(pool, &call, output, err);
}

static bool write_through(struct pool *pool, const struct task *task, const struct arrays *arrays,
			  const struct progress *progress, struct error *err)
{
	struct workload fill = { .name = "precondition" };
	struct job job = { .workload = &fill, .arrays = *arrays };
	const struct fio_call call = {
		.directory = path_join(pool, task->directory, PRECONDITION_DIRECTORY),
		.timeout_s = INFINITY,
		.stall_s = remote_allows(task->recipe, LOCAL_WATCH)
				   ? task->recipe->sweep.grace_s + 10
				   : 0,
	};
	const unsigned passes = task->recipe->prepare.precondition;
	struct fio_output output;

	/* The specification's choice: sequential 128 KiB writes of data that does not compress. */
	settings_set(pool, &fill.options, "rw", "write");
	settings_set(pool, &fill.options, "bs", "128k");
	settings_set(pool, &fill.options, "iodepth", "32");
	settings_set(pool, &fill.options, "refill_buffers", "1");
	settings_set(pool, &job.control, "loops", pool_printf(pool, "%u", passes));
	progress_note(progress, "preconditioning: writing %s from end to end, %s",
		      words_count(pool, arrays->count, "array"), words_count(pool, passes, "time"));
	return run_job(pool, (struct spell){ progress, "preconditioning" }, &job, call, &output,
		       err) ||
	       FAIL_WITHIN(err, "preconditioning");
}

bool condition_arrays(const struct task *task, const struct arrays *arrays,
		      const struct store *store, struct progress *progress, struct error *err)
{
	struct arrays fresh = { 0 };

	EACH(array, *arrays) {
		if (array->record->state != ARRAY_PRECONDITIONED)
			*APPEND(store->pool, fresh) = *array;
		if (!task->recipe->prepare.precondition && !array->is_scratch && task->writes)
			progress_caveat(progress,
					"the arrays were not preconditioned, and fresh SSDs "
					"flatter; set [prepare] precondition = 2");
	}
	if (!task->recipe->prepare.precondition || !fresh.count)
		return true;
	if (!health_wait(arrays, progress, err) ||
	    !write_through(store->pool, task, &fresh, progress, err))
		return false;
	EACH(array, fresh)
		array->record->state = ARRAY_PRECONDITIONED;
	return store_save(store, err);
}

bool condition_settle(struct pool *pool, const struct task *task, const struct progress *progress,
		      const struct job *measured, const char *directory,
		      struct steady_state *steady, struct fio_output *output, struct error *err)
{
	const struct recipe_sweep *sweep = &task->recipe->sweep;
	const struct workload workload = replay_workload(
		pool, workloads_find(&task->recipe->workloads, measured->workload->name),
		"../../..");
	struct job job = { .workload = &workload, .arrays = measured->arrays };
	const struct fio_call call = {
		.directory = directory,
		.timeout_s = sweep->steady_limit_s + sweep->grace_s,
		.read_only = !task_workload_writes(task, measured->workload),
	};

	settings_set(pool, &job.control, "time_based", "1");
	settings_set(pool, &job.control, "runtime",
		     pool_printf(pool, "%.0fms", sweep->steady_limit_s * 1000));
	settings_set(pool, &job.control, "steadystate", sweep->steady_state);
	settings_set(pool, &job.control, "steadystate_duration",
		     pool_printf(pool, "%.0fs", sweep->steady_window_s));
	/* Other blocks than the point itself will visit. */
	settings_set(pool, &job.control, "randseed", "1000000");
	if (!run_job(pool, (struct spell){ progress, "waiting for a steady state" }, &job, call,
		     output, err))
		return false;
	steady->criterion = sweep->steady_state;
	fio_output_steady_state(output->jobs, steady);
	return true;
}
