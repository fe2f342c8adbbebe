/* A second look at a disk that has held its array's queue. */
#include "harness/recheck.h"

#include <math.h>

#include "base/words.h"
#include "harness/fio/fio.h"
#include "harness/fio/fresh.h"

#define RECHECK_S 2

static void compare(const json_t *jobs, struct evidence *evidence)
{
	double own_iops = NAN;
	double peer_iops = NAN;
	json_t *job;
	size_t i;

	json_array_foreach(jobs, i, job) {
		const double iops = fio_report_amount(json_object_get(job, "read"), "iops");

		if (words_equal(json_string_value(json_object_get(job, "jobname")),
				evidence->slowest_disk))
			own_iops = iops;
		else
			peer_iops = fmin(peer_iops, iops);
	}
	evidence->slowest_alone_ratio = own_iops > 0 && peer_iops > 0 ? own_iops / peer_iops : NAN;
}

bool recheck_suspect(struct pool *pool, const struct arrays *arrays, const char *directory,
		     double grace_s, struct evidence *evidence, struct error *err)
{
	const struct fio_call call = { directory, RECHECK_S + grace_s, .read_only = true };
	struct workload reads = { .name = "recheck" };
	struct job job = { .workload = &reads };
	struct fio_output output;

	EACH(array, *arrays)
		if (!job.arrays.count &&
		    strings_contain(&array->disk_names, evidence->slowest_disk))
			EACH(name, array->disk_names)
				*APPEND(pool, job.arrays) = (struct array){
					.name = *name, .path = pool_printf(pool, "/dev/%s", *name)
				};
	settings_set(pool, &reads.options, "rw", "randread");
	settings_set(pool, &reads.options, "iodepth", "32");
	settings_set(pool, &reads.options, "group_reporting", "0");
	settings_set(pool, &job.control, "time_based", "1");
	settings_set(pool, &job.control, "runtime", pool_printf(pool, "%ds", RECHECK_S));
	if (!fresh_seed(pool, &job, err) || !fio_run_job(pool, &job, call, &output, err))
		return err->kind != ERROR_INTERRUPTED;
	compare(output.jobs, evidence);
	return true;
}
