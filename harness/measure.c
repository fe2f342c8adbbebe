/* Measures one point. */
#include "harness/measure.h"

#include <math.h>
#include <string.h>

#include "base/os/clock.h"
#include "base/os/file.h"
#include "base/os/path.h"
#include "base/units.h"
#include "base/words.h"
#include "collectors/processes.h"
#include "formats/recipe/remote.h"
#include "formats/results_file.h"
#include "harness/crosscheck.h"
#include "harness/disks/health.h"
#include "harness/fio/fio.h"
#include "harness/fio/fresh.h"
#include "harness/fio/hosts.h"
#include "harness/fio/replay.h"
#include "harness/observe.h"
#include "harness/prepare/condition.h"
#include "harness/recheck.h"
#include "model/fit/limit.h"

#define BUSY_CORES 0.25
#define FULL_SHARE 0.95
#define IDLE_TRIES 3
#define DEEPEST_LEVEL 64

struct measurement {
	struct pool *pool;
	const struct gauge *gauge;
	const struct recipe *recipe;
	struct arrays all; /* the idle ones too */
	const struct step *step;
	struct point *point;
	const char *directory;
	const char *doing;
	struct job job;
	struct fio_timing timing;
	double started_s;
	double started_wall_s;
	double other_cores;
	struct observation *observation;
};

bool measure_idle(struct gauge *gauge, struct error *err)
{
	const struct recipe *recipe = gauge->task->recipe;

	gauge->idle_cores = NAN;
	if (!remote_allows(recipe, LOCAL_WATCH))
		return true;
	/* A passing burst must not be taken off every point of the round. */
	for (unsigned tries = 0; tries < IDLE_TRIES && !(gauge->idle_cores <= BUSY_CORES);
	     tries++) {
		double cores;

		progress_show(gauge->progress, "measuring the idle CPU", NAN, 0);
		if (!observe_idle(recipe->sweep.idle_s, &cores, err))
			return false;
		gauge->idle_cores = fmin(gauge->idle_cores, cores);
	}
	gauge->progress->done_s += recipe->sweep.idle_s;
	if (gauge->idle_cores > BUSY_CORES)
		progress_warn(
			gauge->progress,
			"the machine is busy with something else: %s cores (measured) with no I/O "
			"running",
			units_decimal(gauge->pool, gauge->idle_cores));
	return true;
}

PRINTF_LIKE(2, 3) static void warn(struct measurement *m, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	const char *text = pool_vprintf(m->pool, format, args);
	va_end(args);
	strings_add_once(m->gauge->pool, &m->point->warnings, text);
	progress_warn(m->gauge->progress, "%s: %s", m->step->workload->name, text);
}

/* The first fault is the one that counts. During the point, a sample's md arrays are enough. */
static void check_health(struct measurement *m, const struct md_arrays *sampled)
{
	struct pool pool = { 0 };
	const char *fault =
		sampled ? health_md_fault(&pool, &m->all, sampled) : health_fault(&pool, &m->all);

	if (fault && !m->point->invalid)
		m->point->invalid = pool_strdup(m->gauge->pool, fault);
	pool_free(&pool);
}

static void take_sample(void *context, double live_iops)
{
	struct measurement *m = context;

	if (m->observation)
		check_health(m, observe_sample(m->observation));
	progress_show(m->gauge->progress, m->doing, live_iops,
		      fmin(clock_steady_s() - m->started_s, plan_step_s(m->recipe)));
}

/* Only samples from within fio's measured window count: its start-up and ramp cost CPU too. */
static bool read_samples(struct measurement *m, struct error *err)
{
	struct point *point = m->point;
	const struct evidence *evidence = &point->evidence;

	fio_log_span(path_join(m->pool, m->directory, JOB_IOPS_LOG), &point->window.from_s,
		     &point->window.to_s);
	if (!observe_finish(m->observation, m->gauge->pool, &point->window, &point->evidence, err))
		return false;
	point->evidence.other_cores = m->other_cores;
	point->cpu_idle_cores = m->gauge->idle_cores;
	point->cpu_cores = evidence->busy_cores - m->gauge->idle_cores;
	if (isnan(point->cpu_cores))
		warn(m, "CPU use is unknown: no sample lay within the measured window");
	if (point->cpu_cores < 0)
		point->cpu_cores = 0;
	/* With no core to spare, fio's time comes out of the other program's, and the sum hides it.
	 */
	if (m->gauge->idle_cores > BUSY_CORES &&
	    (evidence->cpu_share > FULL_SHARE || point->cpu_cores == 0)) {
		point->cpu_cores = NAN;
		warn(m, "CPU use is unknown: other programs left no core free");
	}
	if (evidence->stolen_cores > BUSY_CORES)
		warn(m,
		     "the machine was busy with something else: its hypervisor took CPU time away");
	if (evidence->link_errors > 0)
		warn(m, "SAS phy errors or card resets were counted; check the cables");
	if (evidence->pcie_errors > 0)
		warn(m, "PCIe errors were counted; check the card's seat");
	return true;
}

static void judge_depth(struct measurement *m, const struct fio_output *output)
{
	const struct workload *workload = m->step->workload;
	const char *engine = workload_option(workload, "ioengine", "");
	const unsigned asked = workload_count(workload, "iodepth");
	const unsigned reached = fio_output_depth(output->jobs);
	bool buffered = !workload_has(workload, "direct") || workload_has(workload, "buffered");

	EACH(array, m->job.arrays)
		buffered = buffered || array->is_buffered;
	/* fio counts these as queued, but the kernel finishes each before it takes the next. */
	if (asked > 1 && buffered && words_equal(engine, "libaio"))
		warn(m,
		     "queue depth %u was not reached: without direct I/O, libaio runs one request "
		     "at a time",
		     asked);
	else if (reached && reached < DEEPEST_LEVEL && 2 * reached <= asked)
		warn(m, "queue depth %u was not reached: fio ran at about %u (measured)%s", asked,
		     reached,
		     !workload_has_queue(workload)
			     ? "; a synchronous engine has no queue, so use libaio or io_uring"
			     : "");
	if (buffered)
		warn(m, "without direct I/O these are the page cache's figures");
	if (words_equal(engine, "null"))
		warn(m, "the null engine does no I/O, so these are no disk's figures");
}

static void judge_others(struct measurement *m, const struct process_times *before)
{
	const struct process_times after = processes_read(m->pool, &this_machine);
	const char *busiest;
	const double cores =
		processes_used_s(before, &after, &busiest) / (clock_steady_s() - m->started_s);

	m->other_cores = cores;
	if (cores > BUSY_CORES && busiest)
		warn(m, "the machine was busy with something else, above all \"%s\"", busiest);
	else if (m->gauge->idle_cores > BUSY_CORES)
		warn(m, "the machine was busy with something else while the idle CPU was measured");
}

static bool read_figures(struct measurement *m, const struct fio_output *output, struct error *err)
{
	if (m->point->iops <= 0)
		return FAIL(err, "fio did no I/O%s%s", output->notes.count ? ": " : "",
			    output->notes.count ? output->notes.items[0] : "");
	/* fio's notes on queue depth say what judge_depth says. */
	EACH(note, output->notes)
		if (!strstr(*note, "queue depth will be capped"))
			warn(m, "fio said: %s", *note);
	if (m->point->seconds < 0.9 * m->recipe->sweep.runtime_s)
		warn(m, "fio stopped before the runtime was over");
	if (m->point->steady.criterion && !m->point->steady.attained)
		warn(m, "no steady state was reached within steady_limit");
	judge_depth(m, output);
	return !m->observation || read_samples(m, err);
}

/* Whether the point is invalid, now that fio has ended, well or not. */
static bool judge_validity(struct measurement *m, const struct fio_output *output, bool ended_well)
{
	const int cause = fio_output_errno(output->jobs);

	fio_counts_measure(output->jobs, &m->timing, m->step->load.arrays, m->point);

	const char *silence =
		hosts_measure(m->gauge->pool, &m->job.arrays, output->jobs, &m->timing, m->point);

	if (silence)
		m->point->invalid = silence;
	check_health(m, NULL);
	if (!m->point->invalid && cause && (ended_well || fio_output_blames_rig(cause)))
		m->point->invalid =
			pool_printf(m->gauge->pool, "fio saw an I/O error: %s", strerror(cause));
	return m->point->invalid;
}

/* A point is invalid if fio's figures contradict each other, or the disks'. */
static bool judge_counts(struct measurement *m, const struct fio_output *output, struct error *err)
{
	const struct window around = { m->started_wall_s + m->timing.ramp_s, INFINITY };
	struct disk_bytes disks = { NAN, NAN };

	if (m->observation &&
	    (!observe_disk_bytes(m->observation, &m->point->window, SAMPLES_WITHIN, &disks.inside,
				 err) ||
	     !observe_disk_bytes(m->observation, &around, SAMPLES_TOUCHING, &disks.around, err)))
		return false;

	const struct crosscheck check =
		crosscheck_disks(m->gauge->pool, m->step->workload,
				 task_workload_writes(m->gauge->task, m->step->workload),
				 &m->job.arrays, fio_counts_bytes(output->jobs), disks);

	m->point->invalid =
		fio_counts_fault(m->gauge->pool, output->jobs, &m->timing, m->step->load.arrays);
	if (check.fault && !check.is_certain)
		warn(m, "the disks moved less than fio counted, so a cache or a thin volume "
			"answered for them");
	else if (!m->point->invalid)
		m->point->invalid = check.fault;
	return true;
}

static bool measure(struct measurement *m, struct error *err)
{
	const struct recipe_sweep *sweep = &m->recipe->sweep;
	const struct fio_call call = {
		.directory = m->directory,
		.timeout_s = sweep->ramp_s + sweep->runtime_s + sweep->grace_s,
		.read_only = !task_workload_writes(m->gauge->task, m->step->workload),
		.arrays = &m->job.arrays,
		.context = m,
		.tick = take_sample,
		.tick_s = fmax(fmin(sweep->runtime_s / 10, 1), 0.02),
	};
	struct fio_output output;

	if (!file_remove_directory(m->directory, err) || !file_make_directory(m->directory, err) ||
	    !fresh_offsets(m->pool, &m->job, err) ||
	    !job_write(m->pool, &m->job, m->directory, err))
		return false;

	if (sweep->steady_state &&
	    !condition_settle(m->pool, m->gauge->task, m->gauge->progress, m->step->workload,
			      &m->job.arrays, path_join(m->pool, m->directory, "settle"),
			      &m->point->steady, &output, err))
		return err->kind != ERROR_INTERRUPTED && judge_validity(m, &output, false);

	if (remote_allows(m->recipe, LOCAL_WATCH) &&
	    !observe_start(m->pool, m->gauge->machine, &m->job.arrays, m->directory,
			   &m->observation, err))
		return false;

	const struct process_times before = processes_read(m->pool, &this_machine);

	m->started_s = clock_steady_s();
	m->started_wall_s = clock_wall_s();

	const bool ended_well = fio_run(m->pool, &call, &output, err);

	if (!ended_well && err->kind == ERROR_INTERRUPTED)
		return false;
	if (judge_validity(m, &output, ended_well) || !ended_well)
		return m->point->invalid;
	if (m->observation) {
		observe_sample(m->observation);
		judge_others(m, &before);
	}
	return read_figures(m, &output, err) && judge_counts(m, &output, err) &&
	       (m->point->invalid || !limit_has_suspect(&m->point->evidence) ||
		recheck_suspect(m->pool, &m->job.arrays,
				path_join(m->pool, m->directory, "recheck"), sweep->grace_s,
				&m->point->evidence, err));
}

bool measure_point(const struct gauge *gauge, const struct step *step, struct point *point,
		   struct error *err)
{
	struct pool pool = { 0 };
	const struct recipe_sweep *sweep = &gauge->task->recipe->sweep;
	const struct workload workload = replay_workload(&pool, step->workload, "../..");
	struct measurement m = {
		.pool = &pool,
		.gauge = gauge,
		.recipe = gauge->task->recipe,
		.all = claim_arrays(&pool, gauge->claim),
		.step = step,
		.point = point,
		.directory = results_point_directory(&pool, gauge->task->directory, step->id),
		.doing = pool_printf(&pool, "%s, %s", workload.name,
				     load_describe(&pool, &step->load)),
		.job = { &workload, claim_loaded(&pool, gauge->claim, &step->load),
			 .control = job_timed_control(&pool, gauge->task->recipe, sweep->ramp_s,
						      sweep->runtime_s) },
		.timing = { step->workload, sweep->ramp_s, sweep->runtime_s },
	};

	*point = point_unknown();
	point->id = step->id;
	point->workload = workload.name;
	point->load = step->load;
	point->repeat = step->repeat;
	point->time = clock_stamp(gauge->pool);

	const bool ok = measure(&m, err) || FAIL_WITHIN(err, "point %s", step->id);

	pool_free(&pool);
	return ok;
}
