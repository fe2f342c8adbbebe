/* Takes the probes of one stage. */
#include "harness/probing.h"

#include <inttypes.h>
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
#include "harness/fio/fresh.h"
#include "harness/observe.h"
#include "harness/plan/probe_plan.h"

#define PAGE_BYTES 4096

struct attempt {
	struct pool *pool;
	struct run *run;
	const struct probe_step *step;
	struct probe *probe;
	struct probe_shape shape;
	struct workload reads;
	struct job job;
	struct counts enclosures; /* of each array, from the first of the load */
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
		     j < enclosure->used && a->job.arrays.count < step->probe.load.arrays; j++) {
			*APPEND(a->pool, a->job.arrays) = enclosure->arrays.items[j];
			*APPEND(a->pool, a->enclosures) = i;
			a->shape.block_bytes = MAX_OF(a->shape.block_bytes,
						      enclosure->arrays.items[j].sector_bytes);
		}
	}
}

static void set_count(struct attempt *a, struct settings *options, const char *key, uint64_t count)
{
	settings_set(a->pool, options, key, pool_printf(a->pool, "%" PRIu64, count));
}

/* Of a workload, the other probes take only where its jobs run, and io_uring. */
static void choose_reads(struct attempt *a)
{
	static const char *const placing[] = { "cpus_allowed", "cpus_allowed_policy",
					       "numa_cpu_nodes", "numa_mem_policy", NULL };
	const struct workloads *workloads = &a->run->task.recipe->workloads;
	const struct workload *own = workloads_find(workloads, a->probe->workload);
	struct settings *options = &a->reads.options;

	EACH(option, (own ? own : workloads->items)->options)
		if (own ? !words_start_with(option->key, "iodepth_")
			: words_index(placing, option->key) >= 0 ||
				    (words_equal(option->key, "ioengine") &&
				     words_equal(option->value, "io_uring")))
			settings_set(a->pool, options, option->key, option->value);
	if (own) {
		a->shape = (struct probe_shape){ 1, 1, 1, 0 };
	} else {
		settings_set(a->pool, options, "rw", "randread");
		set_count(a, options, "bs", a->shape.block_bytes);
	}
	set_count(a, options, "numjobs", a->shape.jobs);
	set_count(a, options, "iodepth", a->shape.depth);
	a->probe->block_bytes = a->shape.block_bytes;
}

/* Each array gets a row of its own in fio's report. */
static void set_queues(struct attempt *a)
{
	a->job.own = pool_alloc(a->pool, a->job.arrays.count, sizeof(*a->job.own));
	for (size_t i = 0; i < a->job.arrays.count; i++) {
		const bool is_tilted =
			a->probe->scope == SCOPE_TILTED && a->enclosures.items[i] == a->step->tilt;
		const unsigned depth = is_tilted ? a->shape.tilted_depth : a->shape.depth;

		set_count(a, &a->job.own[i], "new_group", 1);
		set_count(a, &a->job.own[i], "iodepth", depth);
		a->probe->in_flight += a->shape.jobs * depth;
	}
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
static void read_rates(struct attempt *a, const json_t *jobs, const struct fio_timing *timing,
		       double disk_bytes_per_s)
{
	struct probe *probe = a->probe;
	struct point point = point_unknown();
	double requests = 0;
	json_t *row;
	size_t index;

	fio_counts_measure(jobs, timing, probe->load.arrays, &point);
	probe->seconds = timing->runtime_s;
	probe->iops = fmin(point.iops, fmax(probe->in_flight / point.latency_us * 1e6,
					    point.iops * disk_bytes_per_s / point.bytes_per_s));
	probe->bytes_per_s = point.bytes_per_s * probe->iops / point.iops;
	probe->latency_us = point.latency_us;
	for (unsigned i = 0; i < probe->load.enclosures; i++)
		*APPEND(a->run->pool, probe->enclosure_iops) = 0;
	json_array_foreach(jobs, index, row) {
		const double count = fio_report_amount(json_object_get(row, "read"), "total_ios");

		probe->job_share = fmax(probe->job_share, fio_output_job_share(row));
		requests += count;
		for (size_t i = 0; i < a->job.arrays.count; i++)
			if (words_equal(a->job.arrays.items[i].name,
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

static bool measure(struct attempt *a, struct error *err)
{
	const struct recipe *recipe = a->run->task.recipe;
	const struct fio_timing timing = { &a->reads, PROBE_RAMP_SHARE * a->step->runtime_s,
					   a->step->runtime_s };
	const struct fio_call call = {
		.directory = path_join(a->pool,
				       path_join(a->pool, a->run->task.directory, PROBES_DIRECTORY),
				       a->probe->id),
		.timeout_s = timing.ramp_s + timing.runtime_s + recipe->sweep.grace_s,
		.read_only = true,
		.context = a,
		.tick = take_sample,
		.tick_s = fmax(fmin(timing.runtime_s / 10, 1), 0.02),
	};
	struct evidence evidence = evidence_unknown;
	struct fio_output output;

	choose_arrays(a);
	choose_reads(a);
	set_queues(a);
	EACH(array, a->job.arrays)
		if (array->is_buffered)
			return FAIL(err, "without direct I/O it would measure the page cache");
	a->job.workload = &a->reads;
	a->job.control = job_timed_control(a->pool, recipe, timing.ramp_s, timing.runtime_s);
	if (!file_remove_directory(call.directory, err) ||
	    !file_make_directory(call.directory, err) || !fresh_offsets(a->pool, &a->job, err) ||
	    (remote_allows(recipe, LOCAL_WATCH) &&
	     !observe_start(a->pool, &a->run->store.results.rig.machine, &a->job.arrays,
			    call.directory, &a->observation, err)) ||
	    !fio_run_job(a->pool, &a->job, call, &output, err))
		return false;

	const char *fault = health_fault(a->pool, &a->job.arrays);

	if (fault || fio_output_errno(output.jobs))
		return FAIL(err, "%s", fault ? fault : strerror(fio_output_errno(output.jobs)));
	if (json_array_size(output.jobs) < a->job.arrays.count && recipe_is_remote(recipe))
		return FAIL(err, "a host gave no report");
	if (a->observation && !read_samples(a, call.directory, &evidence, err))
		return false;
	a->probe->cpu_share = evidence.cpu_share;
	a->probe->disk_iops = evidence.disk_iops;
	read_rates(a, output.jobs, &timing, evidence.disk_read_bytes_per_s);
	return a->probe->iops > 0 || FAIL(err, "fio did no I/O");
}

static bool try_once(struct run *run, const struct probe_step *step, struct probe_shape shape,
		     struct probe *probe, struct error *err)
{
	struct pool pool = { 0 };
	struct attempt attempt = {
		&pool, run, step, probe, shape, { .name = "probe" }, .started_s = clock_steady_s()
	};

	*probe = step->probe;
	probe->time = clock_stamp(run->pool);

	const bool ok = measure(&attempt, err);

	pool_free(&pool);
	return ok;
}

static bool take(struct run *run, const struct probe_step *step, struct error *err)
{
	struct results *results = &run->store.results;
	struct probe_shape shape = probe_plan_shape(&run->plan, results, step);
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
	probe_judge(run->pool, &results->probes, &probe);
	*APPEND(run->pool, results->probes) = probe;
	run->progress.done_s += step->seconds;
	if (!store_save(&run->store, err)) {
		results->probes.count--;
		return false;
	}
	if (ok)
		progress_note(&run->progress, "probe: %s: measured %s IOPS, %s%s%s",
			      probe_describe(run->pool, &probe), units_whole(run->pool, probe.iops),
			      units_rate(run->pool, probe.bytes_per_s), probe.finding ? "; " : "",
			      probe.finding ? probe.finding : "");
	else
		progress_warn(&run->progress,
			      "a probe is invalid, and \"run --probe\" tries it again: %s",
			      probe.invalid);
	return true;
}

bool probing_take(struct run *run, struct error *err)
{
	for (const struct probe_step *step;
	     (step = probe_plan_next(run->pool, &run->plan, &run->store.results));)
		if (!take(run, step, err))
			return false;
	return true;
}
