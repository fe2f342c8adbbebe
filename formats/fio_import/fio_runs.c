/* Other people's fio output, as runs. */
#include "formats/fio_import/fio_runs.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/words.h"
#include "formats/fio_import/fio_outcome.h"
#include "formats/fio_import/fio_phases.h"
#include "formats/fio_import/fio_rows.h"
#include "formats/fio_import/fio_targets.h"
#include "formats/fio_output.h"

#define MOST_DOUBTS 12
/* Rates add up if each holds for this much of the run. */
#define NEARLY_ALL 0.95

static bool is_on(const struct settings *options, const char *key, const char *fallback)
{
	const char *value = settings_get(options, key, fallback);

	return !words_equal(value, "0") && !words_equal(value, "none");
}

const char *fio_runs_manner(struct pool *pool, const struct settings *options)
{
	static const char *const syncs[] = { "sync",	  "fsync",
					     "fdatasync", "sync_file_range",
					     "end_fsync", "fsync_on_close" };
	struct strings parts = { 0 };

	strings_add(pool, &parts, settings_get(options, "ioengine", "psync"));
	strings_add(pool, &parts,
		    words_equal(settings_get(options, "direct", "0"), "unknown") ? "unknown"
		    : is_on(options, "direct", "0") || !is_on(options, "buffered", "1")
			    ? "direct"
			    : "buffered");
	for (size_t i = 0; i < COUNT_OF(syncs); i++)
		if (is_on(options, syncs[i], "0"))
			strings_addf(pool, &parts, "%s%s", syncs[i],
				     settings_get(options, syncs[i], ""));
	if (settings_find(options, "ioscheduler"))
		strings_add(pool, &parts, settings_get(options, "ioscheduler", ""));
	if (is_on(options, "verify", "0"))
		strings_add(pool, &parts, "verify");
	/* One series may well set another cap for each count of arrays. */
	if (is_on(options, "rate", "0") || is_on(options, "rate_iops", "0") ||
	    is_on(options, "thinktime", "0") || is_on(options, "latency_target", "0"))
		strings_add(pool, &parts, "capped");
	return strings_join(pool, &parts, "-");
}

static bool lasts_throughout(const struct fio_row *row, double span_s)
{
	for (size_t i = 0; i < FIO_SECTIONS; i++) {
		const json_t *direction = json_object_get(row->job, fio_sections[i]);

		if (fio_report_amount(direction, "iops") > 0 &&
		    fmax(fio_report_amount(direction, "runtime"), 1) / 1000 < NEARLY_ALL * span_s)
			return false;
	}
	return true;
}

static void spread_over(const struct fio_row *row, double span_s)
{
	static const char *const rates[] = { "iops", "bw", "bw_bytes" };

	for (size_t i = 0; i < FIO_SECTIONS; i++) {
		json_t *direction = json_object_get(row->job, fio_sections[i]);
		const double share = fio_report_amount(direction, "runtime") / 1000 / span_s;

		for (size_t k = 0; k < COUNT_OF(rates); k++)
			json_object_set_new(
				direction, rates[k],
				json_real(fio_report_amount(direction, rates[k]) * share));
	}
}

static void measure(struct pool *pool, const struct fio_rows *rows, struct point *point)
{
	json_t *jobs = json_owned(pool, json_array());
	bool is_even = true;
	bool hides_latency = false;
	double span_s = 0;

	EACH(row, *rows) {
		json_array_append(jobs, row->job);
		span_s = fmax(span_s, row->start_s + row->seconds);
		hides_latency = hides_latency || row->hides_latency;
	}
	EACH(row, *rows)
		is_even = is_even && lasts_throughout(row, span_s);
	if (!is_even)
		EACH(row, *rows)
			spread_over(row, span_s);
	fio_output_measure(jobs, point);
	if (hides_latency)
		point->latency_p99_us = NAN;
	if (!is_even) {
		point->seconds = span_s;
		strings_add(pool, &point->warnings,
			    "jobs, or their reads and writes, ran at different times, so fio's "
			    "rates do "
			    "not add up; the rate is all their requests over the whole time");
	}
	fio_outcome_judge(pool, rows, point);
}

static void name_run(struct pool *pool, const struct fio_rows *rows, struct fio_run *run)
{
	static const char *const pattern_keys[] = { "rw", "rwmixread", "bs", "iodepth", NULL };
	json_t *seen = json_owned(pool, json_object());
	struct strings patterns = { 0 };
	const char *job_name = NULL;

	EACH(row, *rows) {
		if (!json_object_get(seen, row->pattern))
			strings_add(pool, &patterns, row->pattern);
		json_object_set_new(seen, row->pattern, json_null());
		job_name = !job_name && row->needs_name ? row->name : job_name;
	}
	strings_sort(&patterns);
	run->pattern = pool_printf(pool, "%s%s%s", job_name ? text_printable(pool, job_name) : "",
				   job_name ? "-" : "", strings_join(pool, &patterns, "+"));
	EACH(row, *rows)
		EACH(option, row->options)
			if (patterns.count == 1 || words_index(pattern_keys, option->key) < 0)
				settings_set(pool, &run->options, option->key, option->value);
}

/* fio counts a disk's time over all of a report, so that holds only for a report of one run. */
static void add_evidence(const struct fio_rows *rows, struct point *point)
{
	const json_t *report = rows->items[0].report->json;
	double cores = 0;
	double busy = 0;
	double disks = 0;
	json_t *disk;
	size_t i;

	EACH(row, *rows)
		cores += fio_output_job_share(row->job) * row->jobs *
			 fmin(row->seconds / point->seconds, 1);
	point->cpu_cores = cores > 0 ? cores : NAN;
	json_array_foreach(json_object_get(report, "disk_util"), i, disk) {
		/* An md device shows no time of its own. */
		busy += fmin(fio_report_amount(disk, "util"), 100) / 100;
		disks += fio_report_amount(disk, "util") > 0;
	}
	if (rows->count == json_array_size(fio_report_jobs(report)))
		point->evidence.disk_busy_share = busy / disks;
}

static struct fio_run read_phase(struct pool *pool, const struct fio_rows *rows)
{
	const struct fio_report *report = rows->items[0].report;
	/* A complaint may repeat an address, with its password. */
	const char *note = report->note && !strchr(report->note, '@') ? report->note : NULL;
	struct fio_run run = { .point = point_unknown() };
	struct fio_rows live = { 0 };
	double jobs = 0;

	measure(pool, rows, &run.point);
	EACH(row, *rows)
		if (row->seconds > 0 || run.point.iops <= 0)
			*APPEND(pool, live) = *row;
	if (live.count < rows->count)
		strings_addf(pool, &run.point.warnings, "left out %s that did no I/O%s%s",
			     words_count(pool, rows->count - live.count, "job"), note ? "; " : "",
			     note ? note : "");
	EACH(row, live) {
		jobs += row->jobs;
		EACH(doubt, row->doubts)
			if (run.point.warnings.count < MOST_DOUBTS)
				strings_add_once(pool, &run.point.warnings, *doubt);
	}
	name_run(pool, &live, &run);
	add_evidence(&live, &run.point);

	const struct fio_targets targets = fio_targets_find(pool, &live);

	run.jobs = (unsigned)fmin(jobs, FIO_ROW_MOST_JOBS);
	run.targets = targets.count;
	run.hides_targets = targets.are_hidden;
	run.point.targets = targets.storage;
	return run;
}

static struct strings copy_strings(struct pool *pool, const struct strings *list)
{
	struct strings copy = { 0 };

	EACH(text, *list)
		strings_add(pool, &copy, *text);
	return copy;
}

static struct fio_run copy_run(struct pool *pool, struct fio_run run)
{
	const struct settings options = run.options;

	run.pattern = pool_strdup(pool, run.pattern);
	run.options = (struct settings){ 0 };
	EACH(option, options)
		settings_set(pool, &run.options, option->key, option->value);
	fio_runs_copy_point(pool, &run.point);
	return run;
}

void fio_runs_copy_point(struct pool *pool, struct point *point)
{
	point->invalid = point->invalid ? pool_strdup(pool, point->invalid) : NULL;
	point->steady.criterion =
		point->steady.criterion ? pool_strdup(pool, point->steady.criterion) : NULL;
	point->warnings = copy_strings(pool, &point->warnings);
	point->targets = copy_strings(pool, &point->targets);
}

/* Text does not say what a job worked on, and another name is the only sign of another target. */
static bool may_be_elsewhere(struct pool *pool, json_t *names, const struct fio_run *run,
			     const struct fio_row *row)
{
	const char *key = pool_printf(pool, "%s %u %s", run->pattern, run->jobs,
				      strings_join(pool, &run->point.targets, " "));
	const char *first = json_string_value(json_object_get(names, key));

	if (!first)
		json_object_set_new_nocheck(names, key, json_string_nocheck(row->name));
	return row->report->form == FIO_TEXT && first && !words_equal(first, row->name);
}

static void read_report(struct pool *pool, const struct fio_report *report, struct fio_runs *runs)
{
	struct pool scratch = { 0 };
	struct fio_rows rows = fio_rows_read(&scratch, report);
	json_t *names = json_owned(&scratch, json_object());
	struct strings doubts = { 0 };

	fio_phases_find(&scratch, &rows, report->form, &doubts);
	EACH(doubt, report->doubts)
		*APPEND(&scratch, doubts) = *doubt;
	for (size_t first = 0, end = 1; first < rows.count; end++) {
		if (end < rows.count && rows.items[end].phase == rows.items[first].phase)
			continue;

		struct fio_run run =
			read_phase(&scratch, &(struct fio_rows){ rows.items + first, end - first });

		EACH(doubt, doubts)
			*APPEND(&scratch, run.point.warnings) = *doubt;
		if (may_be_elsewhere(&scratch, names, &run, rows.items + first))
			*APPEND(&scratch, run.point.warnings) =
				"jobs of different names are taken as repeats, but text does not "
				"say whether they had the same target; JSON does";
		*APPEND(pool, *runs) = copy_run(pool, run);
		first = end;
	}
	pool_free(&scratch);
}

bool fio_runs_read(struct pool *pool, const char *name, const char *text, struct fio_runs *runs,
		   struct error *err)
{
	struct pool scratch = { 0 };
	struct fio_reports reports;
	const bool ok = fio_reports_read(&scratch, name, text, &reports, err);

	*runs = (struct fio_runs){ .fault = ok && reports.fault ? pool_strdup(pool, reports.fault)
								: NULL };
	EACH(report, reports)
		read_report(pool, report, runs);
	pool_free(&scratch);
	return ok && (runs->count || FAIL_AT(err, name, 0, "has no job in its report"));
}
