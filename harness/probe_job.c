/* A probe as a job for fio. */
#include "harness/probe_job.h"

#include <math.h>

#include "base/words.h"
#include "harness/fio/fresh.h"
#include "model/data/family.h"

/* The groups of an array's paced jobs. Their ramps end one after another, over this much of the
 * runtime. */
#define MOST_GROUPS 8U
#define STAGGER 0.4

static void set_number(struct pool *pool, struct settings *options, const char *key, double number)
{
	settings_set(pool, options, key, pool_printf(pool, "%.0f", number));
}

/* A thread that polls for each of hundreds of jobs would fill the CPU. */
static bool holds_for(const struct setting *option, enum probe_kind kind)
{
	return !words_start_with(option->key, "iodepth_") &&
	       (kind != PROBE_ARRIVALS || !words_start_with(option->key, "sqthread_poll"));
}

/* Of a workload, the reads that look for limits take only where its jobs run, and io_uring. */
static bool is_placing(const struct setting *option)
{
	static const char *const keys[] = { "cpus_allowed", "cpus_allowed_policy", "numa_cpu_nodes",
					    "numa_mem_policy", NULL };

	return words_index(keys, option->key) >= 0 ||
	       (words_equal(option->key, "ioengine") && words_equal(option->value, "io_uring"));
}

static struct workload requests_of(struct pool *pool, const struct recipe *recipe,
				   const struct probe *probe, const struct probe_shape *shape)
{
	const struct workload *own = workloads_find(&recipe->workloads, probe->workload);
	struct workload requests = { .name = "probe" };

	EACH(option, (own ? own : recipe->workloads.items)->options)
		if (own ? holds_for(option, probe->kind) : is_placing(option))
			settings_set(pool, &requests.options, option->key, option->value);
	if (own) {
		settings_set(pool, &requests.options, "lat_percentiles", "1");
	} else {
		settings_set(pool, &requests.options, "rw", "randread");
		set_number(pool, &requests.options, "bs", (double)shape->block_bytes);
	}
	set_number(pool, &requests.options, "numjobs", shape->jobs);
	set_number(pool, &requests.options, "iodepth", shape->depth);
	return requests;
}

/* fio draws the arrivals of reads and of writes apart. Returns the rate of one job. */
static double set_pace(struct pool *pool, struct workload *requests, double iops)
{
	const double read_share = family_coordinates(requests).at[AXIS_MIX] / 100;
	const double reads = fmax(round(iops * read_share), 1);
	const double writes = fmax(round(iops * (1 - read_share)), 1);

	settings_set(pool, &requests->options, "rate_process", "poisson");
	settings_set(pool, &requests->options, "rate_iops",
		     pool_printf(pool, "%.0f,%.0f", reads, writes));
	return (read_share > 0 ? reads : 0) + (read_share < 1 ? writes : 0);
}

bool probe_job_make(struct pool *pool, const struct recipe *recipe, const struct probe_step *step,
		    const struct probe_shape *shape, const struct arrays *arrays,
		    const bool *is_tilted, struct probe_job *job, struct error *err)
{
	const bool is_paced = step->probe.kind == PROBE_ARRIVALS;
	const unsigned groups = is_paced ? MIN_OF(shape->jobs, MOST_GROUPS) : 1;
	const unsigned jobs = (shape->jobs + groups / 2) / groups;
	const double threads = (double)jobs * groups * (double)arrays->count;

	*job = (struct probe_job){ .requests = requests_of(pool, recipe, &step->probe, shape),
				   .ramp_s =
					   fmax(shape->ramp_s, PROBE_RAMP_SHARE * step->runtime_s),
				   .asked_iops = NAN };
	job->runtime_s = step->runtime_s * (1 + PROBE_RAMP_SHARE) - job->ramp_s;
	set_number(pool, &job->requests.options, "numjobs", jobs);
	if (is_paced)
		job->asked_iops =
			threads * set_pace(pool, &job->requests, step->probe.asked_iops / threads);
	job->job.workload = &job->requests;
	job->job.control = job_timed_control(pool, recipe, job->ramp_s, job->runtime_s);
	for (unsigned group = 0; group < groups; group++)
		EACH(array, *arrays)
			*APPEND(pool, job->job.arrays) = *array;
	if (!fresh_offsets(pool, &job->job, err))
		return false;
	if (!job->job.own)
		job->job.own = pool_alloc(pool, job->job.arrays.count, sizeof(*job->job.own));
	for (size_t i = 0; i < job->job.arrays.count; i++) {
		struct settings *own = &job->job.own[i];
		const unsigned depth =
			is_tilted[i % arrays->count] ? shape->tilted_depth : shape->depth;
		const size_t group = i / arrays->count;
		const double later_s = STAGGER * job->runtime_s * (double)group / groups;

		job->in_flight += jobs * depth;
		if (is_paced) {
			job_set_times(pool, own, job->ramp_s + later_s, job->runtime_s - later_s);
		} else {
			/* Each array gets a row of its own in fio's report. */
			set_number(pool, own, "new_group", 1);
			set_number(pool, own, "iodepth", depth);
		}
	}
	return true;
}
