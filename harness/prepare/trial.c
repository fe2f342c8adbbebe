/* Tries each workload for a second, or for its runtime if that is shorter. */
#include "harness/prepare/trial.h"

#include <math.h>

#include "base/os/path.h"
#include "formats/results_file.h"
#include "harness/fio/fio.h"
#include "harness/fio/fresh.h"
#include "harness/fio/replay.h"

#define TRIAL_S 1

static bool try_workload(struct pool *pool, const struct task *task,
			 const struct workload *workload, const struct arrays *arrays,
			 struct error *err)
{
	const struct workload replayed = replay_workload(pool, workload, "..");
	const struct fio_call call = {
		.directory = path_join(pool, task->directory, TRIAL_DIRECTORY),
		.timeout_s = TRIAL_S + task->recipe->sweep.grace_s,
		.read_only = !task_workload_writes(task, workload),
	};
	struct job job = { .workload = &replayed, .arrays = *arrays };
	struct point point = point_unknown();
	struct fio_output output;

	settings_set(pool, &job.control, "time_based", "1");
	settings_set(
		pool, &job.control, "runtime",
		pool_printf(pool, "%.0fms", 1000 * fmin(TRIAL_S, task->recipe->sweep.runtime_s)));
	if (!fresh_offsets(pool, &job, err))
		return false;
	/* A fault of the rig's is for the points to find, and is no mistake in the recipe. */
	if (!fio_run_job(pool, &job, call, &output, err))
		return err->kind != ERROR_INTERRUPTED &&
		       fio_output_blames_rig(fio_output_errno(output.jobs));
	fio_output_measure(output.jobs, &point);
	return point.iops > 0 || workload_is_paced(workload) ||
	       FAIL(err, "fio did no I/O%s%s", output.notes.count ? ": " : "",
		    output.notes.count ? output.notes.items[0] : "");
}

bool trial_run(const struct task *task, const struct plan *plan, const struct claim *claim,
	       const struct progress *progress, struct error *err)
{
	struct faults faults = { .pool = progress->pool };

	progress_note(progress, "trying each workload briefly");
	EACH(workload, task->recipe->workloads) {
		const struct load load = plan_largest_load(plan, workload);
		struct pool pool = { 0 };
		const struct arrays arrays = claim_loaded(&pool, claim, &load);
		const bool ok = !arrays.count || try_workload(&pool, task, workload, &arrays, err);

		pool_free(&pool);
		if (!ok && err->kind == ERROR_INTERRUPTED)
			return false;
		if (!ok)
			faults_add(&faults, task->recipe->path, workload->options.items[0].line,
				   "\"%s\" fails on %s: %.600s", workload->name,
				   load_describe(progress->pool, &load), err->message);
	}
	if (faults_check(&faults, err))
		return true;
	err->kind = ERROR_FAILED;
	return false;
}
