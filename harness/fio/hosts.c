/* Load hosts: fio servers, which one fio client drives together. */
#include "harness/fio/hosts.h"

#include <string.h>

#include "base/os/file.h"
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
			  struct point *point)
{
	const struct host_refs hosts = arrays_hosts(pool, arrays);
	const char *fault = NULL;

	EACH(host, hosts) {
		const json_t *rows = rows_of(pool, jobs, arrays, *host);
		struct host_share *share = APPEND(pool, point->hosts);
		struct point part = point_unknown();

		if (json_array_size(rows))
			fio_output_measure(rows, &part);
		else
			fault = pool_printf(pool, "host \"%s\" gave no report", (*host)->name);
		*share = (struct host_share){ (*host)->name,	  0,
					      part.seconds,	  part.iops,
					      part.read_iops,	  part.write_iops,
					      part.bytes_per_s,	  part.latency_us,
					      part.latency_p99_us };
		EACH(array, *arrays)
			share->arrays += array->host == *host;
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
				       .read_only = true, .arrays = &job.arrays };

	if (!file_make_directory(directory, err) || !job_write(pool, &job, directory, err))
		return false;

	const bool ok = fio_run(pool, &call, &output, err);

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

bool hosts_probe(const struct task *task, const struct arrays *arrays, struct error *err)
{
	struct pool pool = { 0 };
	const bool ok =
		probe(&pool, task, arrays, path_join(&pool, task->directory, PROBE_DIRECTORY), err);

	pool_free(&pool);
	return ok;
}
