/* Brings SSDs to the state in which they spend their life. */
#include "harness/condition.h"

#include <math.h>
#include <string.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/words.h"
#include "formats/results_file.h"
#include "harness/disks/health.h"
#include "harness/fio/fio.h"
#include "harness/fio/replay.h"

#define PRECONDITION_DIRECTORY "precondition"
#define TICK_S 0.5

struct spell {
	const struct run *run;
	const char *doing;
};

static void show(void *context, double live_iops)
{
	const struct spell *spell = context;

	run_progress(spell->run, spell->doing, live_iops, 0);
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

static bool write_through(struct run *run, const struct arrays *arrays, struct error *err)
{
	struct pool *pool = run->pool;
	struct workload fill = { .name = "precondition" };
	struct job job = { .workload = &fill, .arrays = *arrays };
	const struct fio_call call = {
		.directory = path_join(pool, run->directory, PRECONDITION_DIRECTORY),
		.timeout_s = INFINITY,
		/* A client shows no progress. */
		.stall_s = recipe_is_remote(run->recipe) ? 0 : run->recipe->sweep.grace_s + 10,
	};
	const unsigned passes = run->recipe->prepare.precondition;
	struct fio_output output;

	/* The specification's choice: sequential 128 KiB writes of data that does not compress. */
	settings_set(pool, &fill.options, "rw", "write");
	settings_set(pool, &fill.options, "bs", "128k");
	settings_set(pool, &fill.options, "iodepth", "32");
	settings_set(pool, &fill.options, "refill_buffers", "1");
	settings_set(pool, &job.control, "loops", pool_printf(pool, "%u", passes));
	run_note(run, "preconditioning: writing %s from end to end, %s",
		 words_count(pool, arrays->count, "array"), words_count(pool, passes, "time"));
	return run_job(pool, (struct spell){ run, "preconditioning" }, &job, call, &output, err) ||
	       FAIL_WITHIN(err, "preconditioning");
}

bool condition_arrays(struct run *run, struct error *err)
{
	const struct array_refs used = run_used_arrays(run->pool, run);
	struct arrays fresh = { 0 };

	EACH(array, used) {
		if ((*array)->record->state != ARRAY_PRECONDITIONED)
			*APPEND(run->pool, fresh) = **array;
		if (!run->recipe->prepare.precondition && !(*array)->is_scratch && run->writes)
			run_caveat(run, "the arrays were not preconditioned, and fresh SSDs "
					"flatter; set [prepare] precondition = 2");
	}
	if (!run->recipe->prepare.precondition || !fresh.count)
		return true;
	if (!health_wait(run, err) || !write_through(run, &fresh, err))
		return false;
	EACH(array, fresh)
		array->record->state = ARRAY_PRECONDITIONED;
	return results_save(run->directory, &run->results, err);
}

bool condition_settle(struct pool *pool, const struct run *run, const struct job *measured,
		      const char *directory, struct steady_state *steady, struct fio_output *output,
		      struct error *err)
{
	const struct recipe_sweep *sweep = &run->recipe->sweep;
	const struct workload workload = replay_workload(
		pool, workloads_find(&run->recipe->workloads, measured->workload->name),
		"../../..");
	struct job job = { .workload = &workload, .arrays = measured->arrays };
	const struct fio_call call = {
		.directory = directory,
		.timeout_s = sweep->steady_limit_s + sweep->grace_s,
		.read_only = !workload_writes(run, measured->workload),
	};

	settings_set(pool, &job.control, "time_based", "1");
	settings_set(pool, &job.control, "runtime",
		     pool_printf(pool, "%.0fms", sweep->steady_limit_s * 1000));
	settings_set(pool, &job.control, "steadystate", sweep->steady_state);
	settings_set(pool, &job.control, "steadystate_duration",
		     pool_printf(pool, "%.0fs", sweep->steady_window_s));
	/* Other blocks than the point itself will visit. */
	settings_set(pool, &job.control, "randseed", "1000000");
	if (!run_job(pool, (struct spell){ run, "waiting for a steady state" }, &job, call, output,
		     err))
		return false;
	steady->criterion = sweep->steady_state;
	fio_output_steady_state(output->jobs, steady);
	return true;
}
