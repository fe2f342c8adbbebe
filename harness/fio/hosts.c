/* Load hosts: fio servers, which one fio client drives together. */
#include "harness/fio/hosts.h"

#include <string.h>

#include "base/os/path.h"
#include "base/words.h"

#define PROBE_DIRECTORY "probe"

/* A row bears the name of its first job, which is an array's. Tunnels share one host name. */
static json_t *rows_of(struct pool *pool, const json_t *jobs, const struct arrays *arrays,
		       const struct recipe_host *host)
{
	json_t *rows = json_owned(pool, json_array());
	json_t *job;
	size_t i;

	json_array_foreach(jobs, i, job)
		EACH(array, *arrays)
			if (array->host == host &&
			    words_equal(array->name,
					json_string_value(json_object_get(job, "jobname"))))
				json_array_append(rows, job);
	return rows;
}

const char *hosts_measure(struct pool *pool, const struct arrays *arrays, const json_t *jobs,
			  const struct fio_timing *timing, struct point *point)
{
	const struct host_refs hosts = arrays_hosts(pool, arrays);
	const char *fault = NULL;

	EACH(host, hosts) {
		const json_t *rows = rows_of(pool, jobs, arrays, *host);
		struct host_share *share = APPEND(pool, point->hosts);
		struct point part = point_unknown();
		unsigned count = 0;

		EACH(array, *arrays)
			count += array->host == *host;
		if (json_array_size(rows))
			fio_counts_measure(rows, timing, count, &part);
		else
			fault = pool_printf(pool, "host \"%s\" gave no report", (*host)->name);
		*share = (struct host_share){
			(*host)->name,	  count,	   part.seconds,
			part.iops,	  part.read_iops,  part.write_iops,
			part.bytes_per_s, part.latency_us, part.latency_p99_us
		};
	}
	return fault;
}

static bool probe(struct pool *pool, const struct task *task, const struct arrays *arrays,
		  const char *directory, struct error *err)
{
	struct workload workload = { .name = "probe" };
	struct job job = { .workload = &workload, .arrays = *arrays };
	struct fio_output output;

	settings_set(pool, &workload.options, "rw", "read");
	settings_set(pool, &workload.options, "ioengine", "psync");
	settings_set(pool, &workload.options, "direct", "0");
	settings_set(pool, &workload.options, "io_size", "4k");
	settings_set(pool, &workload.options, "group_reporting", "0");

	const struct fio_call call = { directory, task->recipe->sweep.grace_s + 10,
				       .read_only = true };
	const bool ok = fio_run_job(pool, &job, call, &output, err);

	if (!ok && err->kind == ERROR_INTERRUPTED)
		return false;
	EACH(array, job.arrays) {
		const json_t *rows =
			rows_of(pool, output.jobs, &(struct arrays){ array, 1 }, array->host);

		if (!json_array_size(rows) && (ok || output.jobs || output.notes.count))
			return FAIL(
				err,
				"host \"%s\" does not answer at %s; start \"fio --server\" there, "
				"in the same release as here%s%s",
				array->host->name, strchr(array->host->address, ':') + 1,
				output.notes.count ? "\n  " : "",
				strings_join(pool, &output.notes, "\n  "));
		if (fio_output_errno(rows))
			return FAIL(
				err,
				"host \"%s\" cannot read %s; check that it exists, and that the "
				"fio server may open it",
				array->host->name, array->path);
	}
	return ok;
}

/* Told to read only, fio says where it would otherwise remove a file to make a longer one. */
static bool probe_extent(struct pool *pool, const struct task *task,
			 const struct workload *workload, const struct arrays *arrays,
			 const char *directory, struct error *err)
{
	static const char *const extent_keys[] = {
		"kb_base",	    "size",    "offset", "offset_align",
		"offset_increment", "numjobs", "bs",	 NULL
	};
	const struct setting *size = settings_find(&workload->options, "size");
	const struct fio_call call = { directory, task->recipe->sweep.grace_s + 10,
				       .read_only = true };
	struct workload reads = { .name = workload->name };
	struct job job = { .workload = &reads, .arrays = *arrays };
	struct fio_output output;

	if (!size || !task_workload_writes(task, workload))
		return true;
	EACH(option, workload->options)
		if (words_index(extent_keys, option->key) >= 0)
			*APPEND(pool, reads.options) = *option;
	settings_set(pool, &job.control, "create_only", "1");

	const bool ok = fio_run_job(pool, &job, call, &output, err);

	EACH(note, output.notes)
		if (strstr(*note, "refusing extend"))
			return FAIL_AT(
				err, task->recipe->path, size->line,
				"with size = %s, the jobs reach past the end of a file on a host",
				size->value);
	return ok;
}

bool hosts_probe(const struct task *task, const struct arrays *arrays, struct error *err)
{
	struct pool pool = { 0 };
	const char *directory = path_join(&pool, task->directory, PROBE_DIRECTORY);
	bool ok = probe(&pool, task, arrays, directory, err);

	EACH(workload, task->recipe->workloads)
		ok = ok && probe_extent(&pool, task, workload, arrays, directory, err);
	pool_free(&pool);
	return ok;
}
