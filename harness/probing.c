/* Takes the probes of one stage. */
#include "harness/probing.h"

#include <math.h>
#include <string.h>

#include "base/os/clock.h"
#include "base/os/file.h"
#include "base/os/path.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/fio_counts.h"
#include "formats/recipe/remote.h"
#include "formats/results_file.h"
#include "harness/disks/health.h"
#include "harness/fio/fio.h"
#include "harness/observe.h"
#include "harness/plan/latency_plan.h"
#include "harness/plan/probe_plan.h"
#include "harness/prepare/condition.h"
#include "harness/probe_job.h"

#define PAGE_BYTES 4096
/* Arrivals that fall further short of their rate, beyond chance, were held back. */
#define REACHED 0.9

struct attempt {
	struct pool *pool;
	struct run *run;
	const struct probe_step *step;
	struct probe *probe;
	struct probe_shape shape;
	struct arrays arrays;
	struct counts enclosures; /* of each array, from the first of the load */
	struct probe_job job;
	struct observation *observation;
	double started_s;
};

static void choose_arrays(struct attempt *a)
{
	const struct probe_step *step = a->step;

	for (unsigned i = 0; i < step->probe.load.enclosures; i++) {
		const struct enclosure *enclosure =
			&a->run->claim.enclosures.items[step->enclosure + i];

		for (unsigned j = step->array;
		     j < enclosure->used && a->arrays.count < step->probe.load.arrays; j++) {
			*APPEND(a->pool, a->arrays) = enclosure->arrays.items[j];
			*APPEND(a->pool, a->enclosures) = i;
			if (a->shape.block_bytes)
				a->shape.block_bytes =
					MAX_OF(a->shape.block_bytes,
					       enclosure->arrays.items[j].sector_bytes);
		}
	}
}

static bool make_job(struct attempt *a, struct error *err)
{
	bool *is_tilted = pool_alloc(a->pool, a->arrays.count, sizeof(*is_tilted));

	for (size_t i = 0; i < a->arrays.count; i++) {
		if (a->arrays.items[i].is_buffered)
			return FAIL(err, "without direct I/O it would measure the page cache");
		is_tilted[i] =
			a->probe->scope == SCOPE_TILTED && a->enclosures.items[i] == a->step->tilt;
	}
	if (!probe_job_make(a->pool, a->run->task.recipe, a->step, &a->shape, &a->arrays, is_tilted,
			    &a->job, err))
		return false;
	a->probe->block_bytes = a->shape.block_bytes;
	a->probe->in_flight = a->job.in_flight;
	a->probe->asked_iops = a->job.asked_iops;
	return true;
}

static void take_sample(void *context, double live_iops)
{
	const struct attempt *a = context;

	if (a->observation)
		observe_sample(a->observation);
	progress_show(&a->run->progress, "probing", live_iops,
		      fmin(clock_steady_s() - a->started_s, a->step->seconds));
}

/*
 * In a short run, fio's count is a little high if a job's requests travel in bunches, since its
 * ramp ends as one returns. If they do not, the rate by Little's law is a little low, since the
 * last requests are reaped together. The disks' own counters decide between the two; without those,
 * the lower one counts.
 */
static void read_rates(struct attempt *a, const json_t *jobs, double disk_bytes_per_s)
{
	const struct fio_timing timing = { &a->job.requests, a->job.ramp_s, a->job.runtime_s };
	struct probe *probe = a->probe;
	struct point point = point_unknown();
	double requests = 0;
	json_t *row;
	size_t index;

	fio_counts_measure(jobs, &timing, (unsigned)a->job.job.arrays.count, &point);
	probe->seconds = a->step->runtime_s;
	probe->iops = fmin(point.iops, fmax(probe->in_flight / point.latency_us * 1e6,
					    point.iops * disk_bytes_per_s / point.bytes_per_s));
	probe->bytes_per_s = point.bytes_per_s * probe->iops / point.iops;
	probe->latency_us = point.latency_us;
	if (probe->workload)
		probe->histogram = fio_output_histogram(a->run->pool, jobs);
	for (unsigned i = 0; probe->kind != PROBE_ARRIVALS && i < probe->load.enclosures; i++)
		*APPEND(a->run->pool, probe->enclosure_iops) = 0;
	json_array_foreach(jobs, index, row) {
		const double count = fio_report_amount(json_object_get(row, "read"), "total_ios") +
				     fio_report_amount(json_object_get(row, "write"), "total_ios");

		probe->job_share = fmax(probe->job_share, fio_output_job_share(row));
		requests += count;
		for (size_t i = 0; probe->enclosure_iops.count && i < a->arrays.count; i++)
			if (words_equal(a->arrays.items[i].name,
					json_string_value(json_object_get(row, "jobname"))))
				probe->enclosure_iops.items[a->enclosures.items[i]] += count;
	}
	EACH(iops, probe->enclosure_iops)
		*iops *= requests > 0 ? probe->iops / requests : 0;
}

static bool read_samples(struct attempt *a, const char *directory, struct evidence *evidence,
			 struct error *err)
{
	struct window window = { NAN, NAN };

	observe_sample(a->observation);
	fio_log_span(path_join(a->pool, directory, JOB_IOPS_LOG), &window.from_s, &window.to_s);
	return observe_finish(a->observation, a->pool, &window, evidence, err);
}

static bool judge_rate(const struct attempt *a, struct error *err)
{
	const struct probe *probe = a->probe;
	const double chance = 3 / sqrt(probe->asked_iops * a->job.runtime_s);

	if (probe->iops < (REACHED - chance) * probe->asked_iops)
		return FAIL(err, "fio reached %s of the %s IOPS that it was asked for",
			    units_whole(a->pool, probe->iops),
			    units_whole(a->pool, probe->asked_iops));
	return probe->iops > 0 || FAIL(err, "fio did no I/O");
}

static bool measure(struct attempt *a, struct error *err)
{
	const struct recipe *recipe = a->run->task.recipe;
	const struct workload *own = workloads_find(&recipe->workloads, a->probe->workload);
	const struct fio_call call = {
		.directory = path_join(a->pool,
				       path_join(a->pool, a->run->task.directory, PROBES_DIRECTORY),
				       a->probe->id),
		.timeout_s = a->step->seconds + recipe->sweep.grace_s,
		.read_only = !own || !task_workload_writes(&a->run->task, own),
		.with_histogram = own != NULL,
		.context = a,
		.tick = take_sample,
		.tick_s = fmax(fmin(a->step->runtime_s / 10, 1), 0.02),
	};
	struct evidence evidence = evidence_unknown;
	struct fio_output output;

	choose_arrays(a);
	if (!make_job(a, err) || !file_remove_directory(call.directory, err) ||
	    !file_make_directory(call.directory, err) ||
	    (remote_allows(recipe, LOCAL_WATCH) &&
	     !observe_start(a->pool, &a->run->store.results.rig.machine, &a->arrays, call.directory,
			    &a->observation, err)) ||
	    !fio_run_job(a->pool, &a->job.job, call, &output, err))
		return false;

	const char *fault = health_fault(a->pool, &a->arrays);
	const size_t rows = a->probe->kind == PROBE_ARRIVALS
				    ? arrays_hosts(a->pool, &a->arrays).count
				    : a->arrays.count;

	if (fault || fio_output_errno(output.jobs))
		return FAIL(err, "%s", fault ? fault : strerror(fio_output_errno(output.jobs)));
	if (json_array_size(output.jobs) < rows && recipe_is_remote(recipe))
		return FAIL(err, "a host gave no report");
	if (a->observation && !read_samples(a, call.directory, &evidence, err))
		return false;
	a->probe->cpu_share = evidence.cpu_share;
	a->probe->disk_iops = evidence.disk_iops;
	read_rates(a, output.jobs, call.read_only ? evidence.disk_read_bytes_per_s : NAN);
	return judge_rate(a, err);
}

static bool try_once(struct run *run, const struct probe_step *step, struct probe_shape shape,
		     struct probe *probe, struct error *err)
{
	struct pool pool = { 0 };
	struct attempt attempt = { &pool, run, step, probe, shape, .started_s = clock_steady_s() };

	*probe = step->probe;
	probe->time = clock_stamp(run->pool);

	const bool ok = measure(&attempt, err);

	pool_free(&pool);
	return ok;
}

static const char *outcome(struct pool *pool, const struct probe *probe)
{
	const double p99_us = probe_latency_us(probe, STATISTIC_P99);

	if (!probe->workload)
		return pool_printf(pool, "%s%s%s", units_rate(pool, probe->bytes_per_s),
				   probe->finding ? "; " : "",
				   probe->finding ? probe->finding : "");
	return pool_printf(pool, "%s on average%s%s", units_latency(pool, probe->latency_us),
			   p99_us > 0 ? ", p99 " : "",
			   p99_us > 0 ? units_latency(pool, p99_us) : "");
}

/* `stored` is the list in the results that the probe belongs to. */
static bool take(struct run *run, const struct probe_step *step, struct probe_shape shape,
		 struct probes *stored, struct error *err)
{
	const double started_s = clock_steady_s();
	struct probe probe;
	bool ok = try_once(run, step, shape, &probe, err);

	/* Nothing says how small a read a file or a remote device takes. */
	if (!ok && err->kind != ERROR_INTERRUPTED && probe.kind == PROBE_COMMANDS &&
	    probe.block_bytes < PAGE_BYTES) {
		shape.block_bytes = PAGE_BYTES;
		ok = try_once(run, step, shape, &probe, err);
	}
	if (!ok && err->kind == ERROR_INTERRUPTED)
		return false;
	probe.took_s = clock_steady_s() - started_s;
	probe.invalid = ok ? NULL : pool_printf(run->pool, "%.300s", err->message);
	probe_judge(run->pool, stored, &probe);
	*APPEND(run->pool, *stored) = probe;
	run->progress.done_s += step->seconds;
	if (!store_save(&run->store, err)) {
		stored->count--;
		return false;
	}
	if (ok)
		progress_note(&run->progress, "probe: %s: measured %s IOPS, %s",
			      probe_describe(run->pool, &probe), units_whole(run->pool, probe.iops),
			      outcome(run->pool, &probe));
	else
		progress_warn(&run->progress,
			      "a probe is invalid, and \"run --probe\" tries it again: %s",
			      probe.invalid);
	return true;
}

bool probing_take(struct run *run, struct error *err)
{
	struct results *results = &run->store.results;

	for (const struct probe_step *step;
	     (step = probe_plan_next(run->pool, &run->plan, results));)
		if (!take(run, step, probe_plan_shape(&run->plan, results, step), &results->probes,
			  err))
			return false;
	return true;
}

bool probing_take_latency(struct run *run, unsigned turn, struct error *err)
{
	struct results *results = &run->store.results;

	for (const struct probe_step *step;
	     (step = latency_plan_next(run->pool, &run->plan, results, turn));) {
		const struct workload *workload =
			workloads_find(&run->task.recipe->workloads, step->probe.workload);
		const struct arrays arrays = claim_arrays(run->pool, &run->claim);

		if ((plan_role(&run->plan, workload)->turn &&
		     !condition_age(&run->task, workload, &arrays, &run->store, &run->progress,
				    err)) ||
		    !take(run, step, latency_plan_shape(&run->plan, results, step),
			  &results->latency_probes, err))
			return false;
	}
	return true;
}
