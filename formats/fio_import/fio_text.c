/* fio's default output, as the reports that it would have printed in JSON. */
#include "formats/fio_import/fio_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/words.h"
#include "formats/fio_import/fio_text_lines.h"
#include "formats/fio_output.h"

/* Totals of bytes have three digits. */
#define TOTAL_TOLERANCE 0.02

/* What one host printed at one time: its rows, and then each group's "Run status". */
struct sheet {
	json_t *rows;
	json_t *bytes;	/* of the rows, by "GROUP DIRECTION" */
	json_t *broken; /* the groups to leave out */
	json_t *disks;
	double jobs;
	double group; /* of the last row, or of the last status */
	bool has_status;
	unsigned line; /* of the last row */
};

struct run {
	json_t *headings; /* each job's options, by "GROUP NAME"; a count of sections, by "GROUP" */
	json_t *sheets;	  /* the latest of each host, with its "rows" and "disks" */
	double started;	  /* jobs, by the "Starting" lines */
	size_t hosts;	  /* likewise */
	bool is_remote;
	bool has_rows;
	bool ends_early;
};

struct reader {
	struct pool *pool;
	struct pool scratch; /* for one line */
	json_t *reports;
	struct run run;
	struct sheet sheet;
	struct fio_text_row row;
	struct fio_text_fault fault;
	unsigned line;
};

static const char *group_key(struct reader *r, double group, const char *what)
{
	return pool_printf(&r->scratch, "%.0f %s", group, what);
}

static void add_to(json_t *object, const char *key, double amount)
{
	json_object_set_new_nocheck(object, key,
				    json_real(fio_report_amount(object, key) + amount));
}

static void leave_out(struct reader *r, double group, unsigned line, const char *cause)
{
	json_object_set_new(r->sheet.broken, group_key(r, group, ""), json_true());
	if (!r->fault.cause)
		r->fault = (struct fio_text_fault){ line, cause };
}

static bool has_rates(const json_t *row, const char *direction)
{
	return json_object_get(json_object_get(row, direction), "runtime") != NULL;
}

/* Without the counts of requests, only the heading tells that no direction is still to come. */
static bool has_all_rates(const json_t *row)
{
	const char *rw =
		json_string_value(json_object_get(json_object_get(row, "job options"), "rw"));

	if (json_object_get(row, "issued") || json_object_get(row, "usr_cpu") ||
	    has_rates(row, "mixed") || has_rates(row, "trim"))
		return true;
	if (!rw || strstr(rw, "trim") || fio_report_amount(row, "sections") > 1)
		return false;
	return has_rates(row, words_end_with(rw, "read") ? "read" : "write");
}

static void close_row(struct reader *r)
{
	const json_t *row = r->row.row;
	const json_t *issued = json_object_get(row, "issued");
	bool has_any = false;

	r->row = (struct fio_text_row){ 0 };
	if (!row)
		return;
	for (size_t i = 0; i < FIO_SECTIONS; i++) {
		has_any = has_any || has_rates(row, fio_sections[i]);
		add_to(r->sheet.bytes, group_key(r, r->sheet.group, fio_sections[i]),
		       fio_report_amount(json_object_get(row, fio_sections[i]), "io_bytes"));
	}
	/* cpuio and exec count requests that move nothing, and have no heading. */
	if (issued && !has_any && json_object_size(r->run.headings) &&
	    !json_object_get(row, "job options"))
		return;
	if (fio_report_amount(row, "error") == 0 && (issued ? json_is_false(issued) : !has_any))
		leave_out(r, r->sheet.group, r->sheet.line,
			  "the rates of this job are cut off, or not as fio prints them");
}

static bool lacks_jobs(const struct reader *r)
{
	return r->run.hosts == 1 && r->sheet.jobs < r->run.started;
}

static const json_t *first_pid(const json_t *sheet)
{
	return json_object_get(json_array_get(json_object_get(sheet, "rows"), 0), "pid");
}

/* Once each host has a sheet, a further one is a later report of the host with the same pid. */
static void keep_sheet(struct run *run, json_t *sheet)
{
	const size_t count = json_array_size(run->sheets);

	if (count >= MAX_OF(run->hosts, 1))
		json_array_remove(run->sheets,
				  json_equal(first_pid(sheet),
					     first_pid(json_array_get(run->sheets, count - 1)))
					  ? count - 1
					  : 0);
	json_array_append_new(run->sheets, sheet);
}

static void close_sheet(struct reader *r)
{
	const struct sheet *sheet = &r->sheet;
	const json_t *last = json_array_get(sheet->rows, json_array_size(sheet->rows) - 1);
	json_t *row;
	size_t i;

	close_row(r);
	if (!last)
		return;
	if (!sheet->has_status && (!has_all_rates(last) || lacks_jobs(r)))
		leave_out(r, sheet->group, sheet->line,
			  "the report is cut short in or after this job");

	const bool is_broken = json_object_size(sheet->broken) > 0;

	/* A whole interim report is better than a part of the next. */
	if (!is_broken || json_array_size(r->run.sheets) < MAX_OF(r->run.hosts, 1)) {
		json_t *kept = json_array();

		json_array_foreach(sheet->rows, i, row)
			if (!json_object_get(sheet->broken,
					     group_key(r, fio_report_amount(row, "groupid"), "")))
				json_array_append(kept, row);
		keep_sheet(&r->run, json_pack("{so sO sf}", "rows", kept, "disks", sheet->disks,
					      "jobs", is_broken ? r->run.started : sheet->jobs));
		/* A client may print no status at all. */
		r->run.ends_early = !sheet->has_status && !is_broken &&
				    !(r->run.is_remote && json_object_get(last, "issued"));
	}
	r->sheet = (struct sheet){ 0 };
}

static void add_doubts(struct reader *r, double jobs, json_t *report)
{
	struct strings doubts = { 0 };

	if (r->run.ends_early)
		strings_add(&r->scratch, &doubts,
			    "the report ends before its \"Run status\", so it may be cut short, "
			    "with further jobs or figures lost");
	if (jobs < r->run.started)
		strings_addf(&r->scratch, &doubts,
			     "fio started %.0f jobs, but the report has %.0f; the others did no "
			     "I/O, or are cut off",
			     r->run.started, jobs);
	json_object_set_new(report, "doubts", json_from_strings(&doubts));
}

static void close_run(struct reader *r)
{
	json_t *rows = json_array();
	json_t *disks = json_array();
	json_t *report = json_pack("{so so}", "jobs", rows, "disk_util", disks);
	double jobs = 0;
	json_t *sheet;
	json_t *row;
	size_t host;
	size_t i;

	close_sheet(r);
	json_array_foreach(r->run.sheets, host, sheet) {
		jobs += fio_report_amount(sheet, "jobs");
		json_array_extend(disks, json_object_get(sheet, "disks"));
		json_array_foreach(json_object_get(sheet, "rows"), i, row) {
			/* The rows do not name their host; this keeps the hosts apart. */
			json_object_set_new(row, "port", json_integer((json_int_t)host));
			json_array_append(rows, row);
		}
	}
	add_doubts(r, jobs, report);
	if (json_array_size(rows))
		json_array_append(r->reports, report);
	json_decref(report);
	json_object_clear(r->run.headings);
	json_array_clear(r->run.sheets);
	r->run = (struct run){ r->run.headings, .sheets = r->run.sheets };
}

static void read_heading(struct reader *r, const char *line, const char *mark)
{
	const double group = fio_text_number(mark, "(g=");
	const char *key =
		group_key(r, group, pool_strndup(&r->scratch, line, (size_t)(mark - line)));

	if (!json_object_get(r->run.headings, key))
		add_to(r->run.headings, pool_printf(&r->scratch, "%.0f", group), 1);
	json_object_set_new_nocheck(r->run.headings, key, fio_text_heading(&r->scratch, mark));
}

/* "Starting 2 threads and 1 process" */
static double jobs_started(const char *line)
{
	if (!words_start_with(line, "Starting ") ||
	    !(strstr(line, " process") || strstr(line, " thread")))
		return 0;

	const double jobs =
		fio_text_number(line, "Starting ") + fmax(fio_text_number(line, " and "), 0);

	return jobs < UINT32_MAX ? jobs : 0;
}

static void start_row(struct reader *r, const char *line, const char *mark)
{
	const double group = fio_text_number(mark, "groupid=");

	close_row(r);
	if (words_start_with(line, "All clients: ("))
		return;
	/* With no new start before it, a report is a later one of the same run. */
	if (r->sheet.rows && (r->sheet.has_status || group < r->sheet.group)) {
		if (json_object_size(r->run.headings) || r->run.hosts)
			close_sheet(r);
		else
			close_run(r);
	}
	if (!r->sheet.rows)
		r->sheet = (struct sheet){ json_owned(r->pool, json_array()),
					   json_owned(r->pool, json_object()),
					   json_owned(r->pool, json_object()),
					   .disks = json_owned(r->pool, json_array()) };

	json_t *row = fio_text_row_start(line, mark);
	const char *name = pool_strndup(&r->scratch, line, (size_t)(mark - line));

	json_object_set(row, "sections",
			json_object_get(r->run.headings, pool_printf(&r->scratch, "%.0f", group)));
	json_object_set(row, "job options",
			json_object_get(r->run.headings, group_key(r, group, name)));
	json_array_append_new(r->sheet.rows, row);
	r->row.row = row;
	r->run.has_rows = true;
	r->sheet.jobs += fmin(fmax(fio_report_amount(row, "jobs"), 1), UINT32_MAX);
	r->sheet.group = fio_report_amount(row, "groupid");
	r->sheet.line = r->line;
}

/* "READ: bw=..., io=1953MiB (2048MB), run=10000-10000msec" shows whether rows are missing. */
static void read_total(struct reader *r, const char *line)
{
	const char *direction = words_lower(pool_strndup(&r->scratch, line, strcspn(line, ":")));
	const double bytes =
		fio_report_amount(r->sheet.bytes, group_key(r, r->sheet.group, direction));

	if ((!r->run.hosts || lacks_jobs(r)) && words_end_with(line, "msec") &&
	    fio_text_io_bytes(line) > bytes * (1 + TOTAL_TOLERANCE))
		leave_out(r, r->sheet.group, r->line,
			  "the group did more I/O than the jobs above it, so some are missing");
}

static void read_line(struct reader *r, const char *whole)
{
	/* A client passes on its servers' lines as "<host> text". */
	const char *passed_on = *whole == '<' ? strstr(whole, "> ") : NULL;
	const char *line = passed_on ? passed_on + 1 + strspn(passed_on + 1, " ") : whole;
	const char *heading = strstr(line, "rw=") ? strstr(line, ": (g=") : NULL;
	const char *row = strstr(line, ": (groupid=");
	const double started = jobs_started(line);

	/* A run that printed no report is over too, once the same host starts another. */
	if ((heading || started > 0) && (r->run.has_rows || (r->run.hosts && !passed_on)))
		close_run(r);
	r->run.is_remote = r->run.is_remote || (passed_on && (heading || started > 0));
	if (heading) {
		read_heading(r, line, heading);
	} else if (started > 0) {
		r->run.started += started;
		r->run.hosts++;
	} else if (row) {
		start_row(r, line, row);
	} else if (words_start_with(line, "Run status group") && r->sheet.rows) {
		close_row(r);
		r->sheet.has_status = true;
		r->sheet.group = fio_text_number(line, "group");
	} else if (strstr(line, ": ios=") && r->sheet.rows) {
		json_array_append_new(r->sheet.disks, fio_text_disk(line));
	} else if (r->sheet.has_status) {
		read_total(r, line);
	} else if (r->row.row) {
		fio_text_row_add(&r->scratch, &r->row, line);
	}
}

struct fio_text_fault fio_text_read(struct pool *pool, const char *text, json_t *reports)
{
	struct reader r = { pool, .reports = reports,
			    .run = { json_owned(pool, json_object()),
				     .sheets = json_owned(pool, json_array()) } };

	for (r.line = 1; *text; pool_free(&r.scratch)) {
		const size_t length = strcspn(text, "\r\n");

		read_line(&r, text_printable(&r.scratch,
					     words_trim(pool_strndup(&r.scratch, text, length))));
		r.line += text[length] == '\n';
		text += length + (text[length] != '\0');
	}
	close_run(&r);
	pool_free(&r.scratch);
	return r.fault;
}
