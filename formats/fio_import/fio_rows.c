/* The rows of a report: how long each ran, with how many jobs, and what it did. */
#include "formats/fio_import/fio_rows.h"

#include <math.h>
#include <stdlib.h>

#include "base/words.h"
#include "formats/fio_import/fio_latency.h"
#include "formats/fio_import/fio_pattern.h"
#include "formats/fio_output.h"

/* The share of its time beyond which something other than the storage held a job back. */
#define MOSTLY 0.5

/* A job that verifies reads back what it wrote. */
static bool verifies(const struct fio_row *row)
{
	if (!(fio_row_requests(row, "read") > 0 && fio_row_requests(row, "write") > 0) ||
	    fio_row_mixes(fio_row_option(row, "rw", "readwrite", "write")))
		return false;
	if (row->report->form == FIO_JSON)
		return !words_equal(fio_row_option(row, "verify", "verify_pattern", "0"), "0");
	return fio_row_figure(row, "read", "io_bytes") ==
		       fio_row_figure(row, "write", "io_bytes") &&
	       fio_row_figure(row, "read", "runtime") != fio_row_figure(row, "write", "runtime");
}

/* A row stands for one job or, under group reporting, for all of its group. */
static void count_jobs(struct pool *pool, struct fio_row *row, bool is_alone)
{
	const double asked = fmin(fmax(strtod(fio_row_option(row, "numjobs", NULL, "1"), NULL), 1),
				  FIO_ROW_MOST_JOBS);
	const double seen = fio_row_figure(row, NULL, "job_runtime") / 1000 / row->seconds;

	if (fio_row_figure(row, NULL, "jobs") >= 1) {
		row->jobs = fmin(fio_row_figure(row, NULL, "jobs"), FIO_ROW_MOST_JOBS);
		row->hides_sections = is_alone && fio_row_figure(row, NULL, "sections") > 1;
	} else if (!is_alone || !(seen >= 0.5 && seen < FIO_ROW_MOST_JOBS)) {
		row->jobs = is_alone ? asked : 1;
		row->may_hide_jobs = is_alone || row->report->form == FIO_TERSE;
	} else {
		/* Jobs that end early add up to fewer than there were. */
		row->jobs = fmax(ceil(seen - 0.1), asked);
		row->hides_sections = row->jobs > asked;
		if (seen < 0.95 * row->jobs && row->jobs > 1)
			strings_add(
				pool, &row->doubts,
				"jobs of one group ran at different times; its rate is all their "
				"requests over the time of the longest");
	}
	if (row->hides_sections)
		strings_add(pool, &row->doubts,
			    "group reporting has merged several job sections, and hides their "
			    "options and "
			    "when they started; they are taken as alike, and as started together");
}

/* A job that nothing holds back has a request in flight, or is on a core making the next. */
static void check_pauses(struct pool *pool, struct fio_row *row)
{
	const double waiting = fio_row_in_flight(row) / row->jobs;

	if (fio_row_is_paced(row) || !(1 - waiting - fio_output_job_share(row->job) > MOSTLY))
		return;
	strings_add(pool, &row->doubts,
		    fio_row_has(row, "end_fsync") || fio_row_has(row, "fsync_on_close")
			    ? "most of the time went to the closing sync, which the rate includes "
			      "and the latency does not"
			    : "for most of the time a job had no request in flight, which the "
			      "printed options cannot explain; a rate cap, think time, a closing "
			      "sync or a busy host may have set the rate");
}

static void read_row(struct pool *pool, struct fio_row *row, bool is_alone)
{
	row->verifies = verifies(row);
	row->seconds = fio_row_sum(row, "iops") > 0 ? fmax(fio_json_seconds(row->job), 0.001) : 0;
	row->in_ramp = row->seconds > 0 && fio_json_in_ramp(row->report->json, row->job);
	/* With a backlog it reads as it writes, and both have the whole time. */
	if (row->verifies && !fio_row_option(row, "verify_backlog", NULL, NULL))
		row->seconds = (fio_row_figure(row, "read", "runtime") +
				fio_row_figure(row, "write", "runtime")) /
			       1000;
	count_jobs(pool, row, is_alone);
	if (row->needs_name)
		strings_add(
			pool, &row->doubts,
			"fio gave no options for some jobs, so random and sequential I/O cannot be "
			"told apart; the workload is named by the counters and the job");
	fio_latency_mend(pool, row);
	fio_pattern_read(pool, row);
	check_pauses(pool, row);
}

static const char *text_of(const json_t *job, const char *key)
{
	const char *text = json_string_value(json_object_get(job, key));

	return text ? text : "";
}

static const char *group_key(struct pool *pool, const struct fio_row *row)
{
	return pool_printf(pool, "%.0f %s", row->group, row->host);
}

struct fio_rows fio_rows_read(struct pool *pool, const struct fio_report *report)
{
	json_t *alone = json_owned(pool, json_object());
	struct fio_rows rows = { 0 };
	bool has_client_options = false;
	json_t *job;
	size_t i;

	json_array_foreach(fio_report_jobs(report->json), i, job) {
		struct fio_row *row = APPEND(pool, rows);

		*row = (struct fio_row){ report,
					 job,
					 text_of(job, "jobname"),
					 fio_json_host(pool, job),
					 fio_report_amount(job, "groupid"),
					 .place = i };
		json_object_set_new(alone, group_key(pool, row),
				    json_boolean(!json_object_get(alone, group_key(pool, row))));
		has_client_options = has_client_options || (json_object_get(job, "job options") &&
							    json_object_get(job, "hostname"));
	}
	EACH(row, rows) {
		/* A client is sent the options of its first group only. */
		row->needs_name = !json_object_get(row->job, "job options") &&
				  (has_client_options || report->form != FIO_JSON);
		read_row(pool, row, json_is_true(json_object_get(alone, group_key(pool, row))));
	}
	return rows;
}
