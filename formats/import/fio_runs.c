/* Other people's fio output, as runs. */
#include "formats/import/fio_runs.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "formats/fio_output.h"

#define MOST_JOBS 1e6

struct source {
	struct pool *pool;
	const json_t *globals;
};

/* The job's own, then the global one, under either of fio's names for it. */
static const char *option(const struct source *source, const json_t *job, const char *key,
			  const char *alias, const char *fallback)
{
	const json_t *const places[] = { json_object_get(job, "job options"), source->globals };

	for (size_t i = 0; i < COUNT_OF(places); i++) {
		const char *value = json_string_value(json_object_get(places[i], key));

		if (value ||
		    (alias && (value = json_string_value(json_object_get(places[i], alias)))))
			return value;
	}
	return fallback;
}

static double figure(const json_t *job, const char *direction, const char *key)
{
	return fio_report_amount(direction ? json_object_get(job, direction) : job, key);
}

static double runtime_ms(const json_t *job)
{
	return fmax(fmax(figure(job, "read", "runtime"), figure(job, "write", "runtime")),
		    fmax(figure(job, "trim", "runtime"), figure(job, "mixed", "runtime")));
}

/* One spelling: 4096, 4K and 4KiB are all 4k. */
static const char *block_size(const struct source *source, const json_t *job)
{
	const char *text = option(source, job, "bssplit", NULL,
				  option(source, job, "bsrange", "blocksize_range",
					 option(source, job, "bs", "blocksize", NULL)));
	const double requests =
		figure(job, "read", "total_ios") + figure(job, "write", "total_ios");
	const double mean =
		(figure(job, "read", "io_bytes") + figure(job, "write", "io_bytes")) / requests;
	uint64_t bytes = mean >= 512 && mean < 1e10 ? (uint64_t)llround(mean / 512) * 512 : 4096;
	struct error uneven;

	if (text && !units_parse_bytes(text, &bytes, &uneven))
		return text;
	return bytes % KIB ? pool_printf(source->pool, "%" PRIu64, bytes)
			   : pool_printf(source->pool, "%" PRIu64 "k", bytes / KIB);
}

static const char *describe(const struct source *source, const json_t *job,
			    struct settings *options)
{
	struct pool *pool = source->pool;
	const bool writes = figure(job, "write", "iops") > 0;
	const char *rw = option(source, job, "rw", "readwrite",
				!writes				  ? "read"
				: figure(job, "read", "iops") > 0 ? "rw"
								  : "write");
	const bool mixed = words_end_with(rw, "rw") || words_equal(rw, "readwrite");
	const char *write_share = option(source, job, "rwmixwrite", NULL, "50");
	const char *read_share = option(source, job, "rwmixread", NULL,
					pool_printf(pool, "%.0f", 100 - strtod(write_share, NULL)));
	const char *depth = option(source, job, "iodepth", NULL, "1");
	const char *size = block_size(source, job);

	settings_set(pool, options, "rw", rw);
	if (mixed)
		settings_set(pool, options, "rwmixread", read_share);
	settings_set(pool, options, "bs", size);
	settings_set(pool, options, "iodepth", depth);
	return pool_printf(pool, "%s%s-%s-d%s", rw, mixed ? read_share : "", size, depth);
}

/* Options that change a workload's speed, but are not part of its name. */
static void keep_manner(const struct source *source, const json_t *job, struct settings *options)
{
	static const char *const keys[] = { "ioengine", "direct",    "buffered", "sync",
					    "fsync",	"fdatasync", "rate",	 "rate_iops" };

	for (size_t i = 0; i < COUNT_OF(keys); i++) {
		const char *value = option(source, job, keys[i], NULL, NULL);

		if (value)
			settings_set(source->pool, options, keys[i], value);
	}
}

static bool is_on(const struct settings *options, const char *key, const char *fallback)
{
	const char *value = settings_get(options, key, fallback);

	return !words_equal(value, "0") && !words_equal(value, "none");
}

const char *fio_runs_manner(struct pool *pool, const struct settings *options)
{
	static const char *const syncs[] = { "sync", "fsync", "fdatasync" };
	struct strings parts = { 0 };

	strings_add(pool, &parts, settings_get(options, "ioengine", "psync"));
	strings_add(pool, &parts,
		    is_on(options, "direct", "0") || !is_on(options, "buffered", "1") ? "direct"
										      : "buffered");
	for (size_t i = 0; i < COUNT_OF(syncs); i++)
		if (is_on(options, syncs[i], "0"))
			strings_addf(pool, &parts, "%s%s", syncs[i],
				     settings_get(options, syncs[i], ""));
	/* One series may well set another cap for each count of arrays. */
	if (is_on(options, "rate", "0") || is_on(options, "rate_iops", "0"))
		strings_add(pool, &parts, "capped");
	return strings_join(pool, &parts, "-");
}

/* A row stands for one job or, under group reporting, for all of its group. */
static double jobs_in_row(const struct source *source, const json_t *job, size_t rows,
			  bool *hides_targets)
{
	const double asked = fmax(strtod(option(source, job, "numjobs", NULL, "1"), NULL), 1);
	const double seen = round(figure(job, NULL, "job_runtime") / runtime_ms(job));

	if (!(seen >= 1 && seen < MOST_JOBS))
		return rows == 1 ? fmin(asked, MOST_JOBS) : 1;
	*hides_targets = *hides_targets || seen >= 2 * asked;
	/* Jobs that end early add up to fewer than there were. */
	return seen > 1 || rows == 1 ? fmin(fmax(seen, asked), MOST_JOBS) : 1;
}

static struct fio_run read_group(const struct source *source, const json_t *jobs)
{
	struct pool *pool = source->pool;
	json_t *targets = json_object();
	struct fio_run run = { .point = point_unknown() };
	struct strings patterns = { 0 };
	double count = 0;
	json_t *job;
	size_t i;

	json_array_foreach(jobs, i, job) {
		const char *host = json_string_value(json_object_get(job, "hostname"));
		const char *names = option(source, job, "filename", NULL,
					   option(source, job, "directory", NULL, "."));
		const struct strings files =
			strings_split(pool, words_replace(pool, names, "\\:", "_"), ":");

		EACH(file, files)
			json_object_set_new(targets,
					    pool_printf(pool, "%s %.0f %s", host ? host : "",
							figure(job, NULL, "port"), *file),
					    json_null());
		strings_add_once(pool, &patterns, describe(source, job, &run.options));
		count += jobs_in_row(
			source, job,
			host ? (strtod(option(source, job, "numjobs", NULL, "1"), NULL) > 1) + 1U
			     : json_array_size(jobs),
			&run.hides_targets);
	}
	strings_sort(&patterns);
	run.pattern = strings_join(pool, &patterns, "+");
	if (patterns.count > 1)
		run.options = (struct settings){ 0 };
	json_array_foreach(jobs, i, job)
		keep_manner(source, job, &run.options);
	run.jobs = (unsigned)fmin(count, MOST_JOBS);
	run.targets = (unsigned)MAX_OF(json_object_size(targets), 1);
	json_decref(targets);
	fio_output_measure(jobs, &run.point);
	if (fio_output_errno(jobs))
		run.point.invalid = pool_printf(pool, "fio saw an I/O error: %s",
						strerror(fio_output_errno(jobs)));
	else if (run.point.iops <= 0)
		run.point.invalid = "it did no I/O";
	return run;
}

/* Jobs behind a stonewall are in a group of their own, and ran at another time. */
static void read_report(struct pool *pool, const json_t *report, struct fio_runs *runs)
{
	const json_t *globals = json_object_get(report, "global options");
	const struct source source = { pool, json_is_array(globals) ? json_array_get(globals, 0)
								    : globals };
	json_t *groups = json_object();
	const char *key;
	json_t *item;
	size_t i;

	json_array_foreach(fio_report_jobs(report), i, item) {
		key = pool_printf(pool, "%.0f", figure(item, NULL, "groupid"));

		if (!json_object_get(groups, key))
			json_object_set_new(groups, key, json_array());
		json_array_append(json_object_get(groups, key), item);
	}
	json_object_foreach(groups, key, item)
		*APPEND(pool, *runs) = read_group(&source, item);
	json_decref(groups);
}

static double total_runtime_ms(const json_t *report)
{
	double total = 0;
	json_t *job;
	size_t i;

	json_array_foreach(fio_report_jobs(report), i, job)
		total += runtime_ms(job);
	return total;
}

/* A separate run would have had to fit all its runtime between the two reports. */
static bool is_continued(const json_t *report, const json_t *next)
{
	const json_t *job = json_array_get(fio_report_jobs(report), 0);
	const json_t *next_job = json_array_get(fio_report_jobs(next), 0);
	const char *stamp = json_object_get(next, "timestamp_ms") ? "timestamp_ms" : "timestamp";
	const double apart_ms = (figure(next, NULL, stamp) - figure(report, NULL, stamp)) *
				(words_end_with(stamp, "ms") ? 1 : 1000);

	return next &&
	       json_equal(json_object_get(job, "jobname"), json_object_get(next_job, "jobname")) &&
	       (!json_object_get(job, "job options") ||
		json_equal(json_object_get(job, "job options"),
			   json_object_get(next_job, "job options"))) &&
	       total_runtime_ms(next) >= total_runtime_ms(report) &&
	       (runtime_ms(job) == 0 || (apart_ms >= 0 && apart_ms < runtime_ms(next_job)));
}

bool fio_runs_read(struct pool *pool, const char *name, const char *text, struct fio_runs *runs,
		   struct error *err)
{
	struct fio_output output;
	json_t *report;
	size_t i;

	*runs = (struct fio_runs){ 0 };
	if (!fio_output_parse(pool, name, text, &output, err))
		return false;
	runs->fault = output.fault;
	json_array_foreach(output.reports, i, report)
		if (!is_continued(report, json_array_get(output.reports, i + 1)))
			read_report(pool, report, runs);
	return runs->count || FAIL_AT(err, name, 0, "has no job in its report");
}
