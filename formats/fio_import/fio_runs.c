/* Other people's fio output, as runs. */
#include "formats/fio_import/fio_runs.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/words.h"
#include "formats/fio_import/fio_phases.h"
#include "formats/fio_output.h"

#define MOST_JOBS 1e6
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
	static const char *const syncs[] = { "sync", "fsync", "fdatasync" };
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
	if (is_on(options, "rate", "0") || is_on(options, "rate_iops", "0"))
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
	bool in_ramp = false;
	double span_s = 0;

	EACH(row, *rows) {
		json_array_append(jobs, row->job);
		span_s = fmax(span_s, row->start_s + row->seconds);
		in_ramp =
			in_ramp || (row->seconds > 0 && fio_reports_in_ramp(row->report, row->job));
	}
	EACH(row, *rows)
		is_even = is_even && lasts_throughout(row, span_s);
	if (!is_even)
		EACH(row, *rows)
			spread_over(row, span_s);
	fio_output_measure(jobs, point);
	if (!is_even) {
		point->seconds = span_s;
		strings_add(pool, &point->warnings,
			    "jobs, or their reads and writes, ran at different times, so fio's "
			    "rates do "
			    "not add up; the rate is all their requests over the whole time");
	}
	if (fio_output_errno(jobs))
		point->invalid = pool_printf(pool, "fio saw an I/O error: %s",
					     strerror(fio_output_errno(jobs)));
	else if (point->iops <= 0)
		point->invalid = "it did no I/O";
	else if (in_ramp)
		point->invalid = "fio's last report is from within the ramp";
}

/* A job's files are added to the global ones. */
static void add_targets(struct pool *pool, const struct fio_row *row, json_t *targets)
{
	const char *global = fio_reports_option(row->report, NULL, "filename", NULL);
	const char *names = pool_printf(
		pool, "%s:%s", global ? global : "",
		fio_row_option(row, "filename", NULL, fio_row_option(row, "directory", NULL, ".")));
	const struct strings files =
		strings_split(pool, words_replace(pool, names, "\\:", "_"), ":");

	EACH(file, files)
		json_object_set_new(targets, pool_printf(pool, "%s %s", row->host, *file),
				    json_null());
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
	const json_t *report = rows->items[0].report;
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

static struct fio_run read_phase(struct pool *pool, const struct fio_reports *reports,
				 const struct fio_rows *rows)
{
	json_t *targets = json_owned(pool, json_object());
	struct fio_run run = { .point = point_unknown() };
	struct fio_rows live = { 0 };
	double jobs = 0;

	measure(pool, rows, &run.point);
	EACH(row, *rows)
		if (row->seconds > 0 || run.point.iops <= 0)
			*APPEND(pool, live) = *row;
	if (live.count < rows->count)
		strings_addf(pool, &run.point.warnings, "left out %s that did no I/O%s%s",
			     words_count(pool, rows->count - live.count, "job"),
			     reports->note ? "; " : "", reports->note ? reports->note : "");
	EACH(row, live) {
		add_targets(pool, row, targets);
		jobs += row->jobs;
		run.hides_targets = run.hides_targets || row->hides_sections;
		EACH(doubt, row->doubts)
			if (run.point.warnings.count < MOST_DOUBTS)
				strings_add_once(pool, &run.point.warnings, *doubt);
	}
	name_run(pool, &live, &run);
	add_evidence(&live, &run.point);
	run.jobs = (unsigned)fmin(jobs, MOST_JOBS);
	run.targets = (unsigned)MAX_OF(json_object_size(targets), 1);
	run.hides_targets = run.hides_targets || reports->form == FIO_TERSE ||
			    (reports->form == FIO_TEXT && jobs > 1);
	return run;
}

static void read_report(struct pool *pool, const struct fio_reports *reports, const json_t *report,
			struct fio_runs *runs)
{
	struct fio_rows rows = fio_rows_read(pool, report, reports->form);
	struct strings doubts = { 0 };

	fio_phases_find(pool, &rows, reports->form, &doubts);
	if (reports->form == FIO_TERSE)
		strings_add(pool, &doubts,
			    "a line of terse output is taken as one job; under group reporting it "
			    "hides how many there were, and when they started");
	if (json_object_get(report, "may_be_several"))
		strings_add(
			pool, &doubts,
			"terse lines with one name are taken as clones that ran together; if they "
			"are separate runs, put each in a file of its own");
	if (reports->dropped_some)
		strings_add(pool, &doubts,
			    "a terse report that is shorter than the next is taken as an interim "
			    "one, and left out");
	for (size_t first = 0, end = 1; first < rows.count; end++) {
		if (end < rows.count && rows.items[end].phase == rows.items[first].phase)
			continue;

		struct fio_run run = read_phase(
			pool, reports, &(struct fio_rows){ rows.items + first, end - first });

		EACH(doubt, doubts)
			strings_add(pool, &run.point.warnings, *doubt);
		*APPEND(pool, *runs) = run;
		first = end;
	}
}

bool fio_runs_read(struct pool *pool, const char *name, const char *text, struct fio_runs *runs,
		   struct error *err)
{
	struct fio_reports reports;
	json_t *report;
	size_t i;

	*runs = (struct fio_runs){ 0 };
	if (!fio_reports_read(pool, name, text, &reports, err))
		return false;
	runs->fault = reports.fault;
	json_array_foreach(reports.items, i, report)
		read_report(pool, &reports, report, runs);
	return runs->count || FAIL_AT(err, name, 0, "has no job in its report");
}
