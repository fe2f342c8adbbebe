/* Writes fio job files. */
#include "harness/fio/job.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/words.h"
#include "formats/fio_output.h"
#include "formats/recipe/remote.h"
#include "formats/results_file.h"
#include "harness/fio/target_links.h"

static const char *milliseconds(struct pool *pool, double seconds)
{
	return pool_printf(pool, "%.0fms", seconds * 1000);
}

void job_set_times(struct pool *pool, struct settings *options, double ramp_s, double runtime_s)
{
	settings_set(pool, options, "ramp_time", milliseconds(pool, ramp_s));
	settings_set(pool, options, "runtime", milliseconds(pool, runtime_s));
}

struct settings job_timed_control(struct pool *pool, const struct recipe *recipe, double ramp_s,
				  double runtime_s)
{
	struct settings control = { 0 };

	settings_set(pool, &control, "time_based", "1");
	job_set_times(pool, &control, ramp_s, runtime_s);
	if (!remote_allows(recipe, LOCAL_WATCH))
		return control;
	/* The log starts after the ramp, so its time stamps mark the measured window. */
	settings_set(pool, &control, "write_iops_log", "fio");
	settings_set(pool, &control, "per_job_logs", "0");
	settings_set(pool, &control, "log_unix_epoch", "1");
	settings_set(pool, &control, "log_avg_msec",
		     pool_printf(pool, "%.0f", fmax(fmin(runtime_s * 1000 / 20, 1000), 20)));
	return control;
}

static void add_global(struct buffer *text, const struct job *job)
{
	const struct settings *options = &job->workload->options;

	/* Threads, not processes: one signal then ends every job. */
	buffer_add(text, "[global]\nthread=1\ngroup_reporting=1\n");
	EACH(option, job->control)
		if (!settings_find(options, option->key))
			buffer_printf(text, "%s=%s\n", option->key, option->value);
	for (const struct setting *option = workload_defaults; option->key; option++)
		if (!settings_find(options, option->key))
			buffer_printf(text, "%s=%s\n", option->key, option->value);
	buffer_add(text, "; the workload\n");
	EACH(option, *options)
		buffer_printf(text, "%s=%s\n", option->key, option->value);
}

static bool add_array(struct buffer *text, const struct job *job, const struct array *array,
		      const char *directory, struct error *err)
{
	struct pool *pool = text->pool;
	const struct settings *options = &job->workload->options;
	const struct settings own =
		job->own ? job->own[array - job->arrays.items] : (struct settings){ 0 };
	const char *path = array->path;

	/* fio removes a file that it finds too short. A link is all that it can then lose. */
	if (!fio_takes_as_text(path) || array->is_file) {
		if (!target_links_make(pool, directory, array, err))
			return false;
		path = array->name;
	}
	buffer_printf(text, "\n[%s]\nfilename=%s\n", array->name,
		      words_replace(pool, path, ":", "\\:"));
	if (settings_find(options, "read_iolog"))
		buffer_printf(text, "replay_redirect=%s\n", path);
	if (array->cpus && !settings_find(options, "cpus_allowed"))
		buffer_printf(text, "cpus_allowed=%s\n", array->cpus);
	EACH(option, own)
		buffer_printf(text, "%s=%s\n", option->key, option->value);
	if (array->is_buffered)
		buffer_add(text, "direct=0\n");
	if (!array->is_scratch) {
		buffer_add(text, "allow_file_create=0\n");
		return true;
	}
	/* With these, fio lays the file out again when the point is rerun by hand. */
	buffer_add(text, "overwrite=1\n");
	if (!settings_find(options, "size") && !settings_find(&own, "size"))
		buffer_printf(text, "filesize=%" PRIu64 "\n", array->bytes);
	return true;
}

const char *job_host_file(struct pool *pool, size_t index)
{
	return pool_printf(pool, "host-%zu.fio", index + 1);
}

static bool write_file(struct pool *pool, const struct job *job, const struct recipe_host *host,
		       const char *name, const char *directory, struct error *err)
{
	struct buffer text = { .pool = pool };

	buffer_printf(&text,
		      "; Written by rigfit. To rerun it, from this folder: fio %s%s\n"
		      "; Check each filename first: a device's name may mean another one by now.\n",
		      host ? pool_printf(pool, "--client=%s ", host->address) : "", name);
	add_global(&text, job);
	EACH(array, job->arrays)
		if (array->host == host && !add_array(&text, job, array, directory, err))
			return false;
	return file_write(path_join(pool, directory, name), buffer_text(&text), err);
}

bool job_write(struct pool *pool, const struct job *job, const char *directory, struct error *err)
{
	const struct host_refs hosts = arrays_hosts(pool, &job->arrays);

	for (size_t i = 0; i < hosts.count; i++)
		if (!write_file(pool, job, hosts.items[i], job_host_file(pool, i), directory, err))
			return false;
	return hosts.count || write_file(pool, job, NULL, JOB_FILE, directory, err);
}
