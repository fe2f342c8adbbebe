/* One row of a report: what its jobs did, by the counters where the printed options disagree. */
#include "formats/fio_import/fio_row.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "formats/fio_output.h"

#define MOST_JOBS 1e6
#define DEEPEST_LEVEL 64
/* In points of a share: six standard deviations of chance in ENOUGH_REQUESTS. */
#define SHARE_TOLERANCE 10
#define ENOUGH_REQUESTS 1000

const char *fio_row_option(const struct fio_row *row, const char *key, const char *alias,
			   const char *fallback)
{
	const char *value = fio_reports_option(row->report, row->job, key, alias);

	return value ? value : fallback;
}

static double figure(const struct fio_row *row, const char *direction, const char *key)
{
	return fio_report_amount(direction ? json_object_get(row->job, direction) : row->job, key);
}

static double requests(const struct fio_row *row, const char *direction)
{
	const double counted = figure(row, direction, "total_ios");

	return counted > 0
		       ? counted
		       : figure(row, direction, "iops") * figure(row, direction, "runtime") / 1000;
}

/* Over all directions; of the requests if `key` is NULL. */
static double sum(const struct fio_row *row, const char *key)
{
	static const char *const parts[] = { "read", "write", "trim" };
	double total = 0;

	for (size_t i = 0; i < COUNT_OF(parts); i++)
		total += key ? figure(row, parts[i], key) : requests(row, parts[i]);
	return total > 0 ? total : key ? figure(row, "mixed", key) : requests(row, "mixed");
}

static bool is_paced(const struct fio_row *row)
{
	return fio_row_option(row, "rate", "rate_iops", NULL) ||
	       fio_row_option(row, "thinktime", "latency_target", NULL);
}

static void disagree(struct pool *pool, struct fio_row *row, const char *what)
{
	row->needs_name = true;
	strings_addf(
		pool, &row->doubts,
		"fio's counters show another %s than the options that it printed, which may be "
		"another job's; the workload is named by the counters and the job",
		what);
}

static bool is_mixed(const char *rw)
{
	return words_end_with(rw, "rw") || words_equal(rw, "readwrite");
}

/* A job that verifies reads back what it wrote. */
static bool verifies(const struct fio_row *row, enum fio_form form)
{
	if (!(requests(row, "read") > 0 && requests(row, "write") > 0) ||
	    is_mixed(fio_row_option(row, "rw", "readwrite", "write")))
		return false;
	if (form == FIO_JSON)
		return !words_equal(fio_row_option(row, "verify", "verify_pattern", "0"), "0");
	return figure(row, "read", "io_bytes") == figure(row, "write", "io_bytes") &&
	       figure(row, "read", "runtime") != figure(row, "write", "runtime");
}

static const char *read_direction(struct pool *pool, struct fio_row *row, bool verified)
{
	const bool reads = figure(row, "read", "iops") > 0 && !verified;
	const bool writes = figure(row, "write", "iops") > 0;
	const bool trims = figure(row, "trim", "iops") > 0;
	const char *counted = writes ? (reads	? "rw"
					: trims ? "trimwrite"
						: "write")
				     : (trims && !reads ? "trim" : "read");
	const char *rw = fio_row_option(row, "rw", "readwrite", counted);
	const char *plain = pool_strndup(pool, rw, strcspn(rw, ":"));

	if (rw == counted || ((!reads || is_mixed(plain) || strstr(plain, "read")) &&
			      (!writes || is_mixed(plain) || strstr(plain, "write")) &&
			      (!trims || strstr(plain, "trim") ||
			       fio_row_option(row, "trim_percentage", NULL, NULL))))
		return rw;
	disagree(pool, row, "direction");
	return counted;
}

static const char *read_share(struct pool *pool, struct fio_row *row, enum fio_form form)
{
	const char *write_share = fio_row_option(row, "rwmixwrite", NULL, "50");
	const char *printed = fio_row_option(
		row, "rwmixread", NULL, pool_printf(pool, "%.0f", 100 - strtod(write_share, NULL)));
	const double both = requests(row, "read") + requests(row, "write");

	if (!(both > 0))
		return printed;

	const double counted = 100 * requests(row, "read") / both;

	if (form == FIO_JSON && !row->needs_name) {
		if (both < ENOUGH_REQUESTS || is_paced(row) ||
		    fabs(counted - strtod(printed, NULL)) <= SHARE_TOLERANCE)
			return printed;
		disagree(pool, row, "share of reads");
	}
	return pool_printf(pool, "%.0f",
			   counted > 5 && counted < 95 ? 5 * round(counted / 5) : counted);
}

/* Text has rounded totals, and terse output rounded rates. */
static uint64_t nearest_size(double mean)
{
	if (!(mean >= 500 && mean < 1e10))
		return 4096;

	const double power = exp2(round(log2(mean)));

	return (uint64_t)(fabs(mean / power - 1) < 0.02 ? power : round(mean / 512) * 512);
}

/* One spelling: 4096, 4K and 4KiB are all 4k. */
static const char *read_size(struct pool *pool, struct fio_row *row, double depth)
{
	const char *text =
		fio_row_option(row, "bssplit", NULL,
			       fio_row_option(row, "bsrange", "blocksize_range",
					      fio_row_option(row, "bs", "blocksize", NULL)));
	const double count = sum(row, NULL);
	const double mean = sum(row, "io_bytes") / count;
	/* Requests are counted as they are issued, and bytes as they complete. */
	const double tolerance = 0.05 + 2 * (depth * row->jobs + 1) / count;
	uint64_t bytes = nearest_size(mean);
	struct error uneven;

	if (text && !units_parse_bytes(text, &bytes, &uneven))
		return text;
	if (text && mean > 0 && fabs(mean / (double)bytes - 1) > tolerance) {
		disagree(pool, row, "block size");
		bytes = nearest_size(mean);
	}
	return bytes % KIB ? pool_printf(pool, "%" PRIu64, bytes)
			   : pool_printf(pool, "%" PRIu64 "k", bytes / KIB);
}

static const char *read_depth(struct pool *pool, struct fio_row *row)
{
	const char *printed = fio_row_option(row, "iodepth", NULL, "1");
	const double asked = strtod(printed, NULL);
	const unsigned reached = fio_output_depth(json_owned(pool, json_pack("[O]", row->job)));

	if (reached > asked) {
		if (!row->needs_name)
			disagree(pool, row, "queue depth");
		return pool_printf(pool, "%u", reached);
	}
	if (reached && reached < DEEPEST_LEVEL && 2 * reached <= asked && !is_paced(row))
		strings_addf(pool, &row->doubts,
			     "queue depth %.0f was not reached: fio ran at about %u (measured)",
			     asked, reached);
	return printed;
}

/* Options that change a workload's speed, but are not part of its name. */
static void keep_manner(struct pool *pool, struct fio_row *row, enum fio_form form)
{
	static const char *const keys[] = { "ioengine", "direct",    "buffered",
					    "sync",	"fsync",     "fdatasync",
					    "rate",	"rate_iops", "ioscheduler" };

	if (form != FIO_JSON) {
		settings_set(pool, &row->options, "ioengine", "unknown");
		settings_set(pool, &row->options, "direct", "unknown");
	}
	for (size_t i = 0; i < COUNT_OF(keys); i++) {
		const char *value = fio_row_option(row, keys[i], NULL, NULL);

		if (value)
			settings_set(pool, &row->options, keys[i], value);
	}
}

static void describe(struct pool *pool, struct fio_row *row, enum fio_form form, bool verified)
{
	const char *rw = read_direction(pool, row, verified);
	const char *share = is_mixed(rw) ? read_share(pool, row, form) : "";
	const char *depth = read_depth(pool, row);
	const char *size = read_size(pool, row, strtod(depth, NULL));

	settings_set(pool, &row->options, "rw", rw);
	if (*share)
		settings_set(pool, &row->options, "rwmixread", share);
	settings_set(pool, &row->options, "bs", size);
	settings_set(pool, &row->options, "iodepth", depth);
	keep_manner(pool, row, form);
	if (verified)
		settings_set(pool, &row->options, "verify",
			     fio_row_option(row, "verify", NULL, "unknown"));
	row->pattern = pool_printf(pool, "%s%s-%s-d%s", rw, share, size, depth);
}

/* A row stands for one job or, under group reporting, for all of its group. */
static void count_jobs(struct pool *pool, struct fio_row *row, bool is_alone)
{
	const double asked =
		fmin(fmax(strtod(fio_row_option(row, "numjobs", NULL, "1"), NULL), 1), MOST_JOBS);
	const double seen = figure(row, NULL, "job_runtime") / 1000 / row->seconds;

	if (figure(row, NULL, "jobs") >= 1) {
		row->jobs = fmin(figure(row, NULL, "jobs"), MOST_JOBS);
		row->hides_sections = is_alone && figure(row, NULL, "sections") > 1;
	} else if (!is_alone || !(seen >= 0.5 && seen < MOST_JOBS)) {
		row->jobs = is_alone ? asked : 1;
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

static void read_row(struct pool *pool, struct fio_row *row, enum fio_form form, bool is_alone)
{
	const bool verified = verifies(row, form);

	row->seconds = sum(row, "iops") > 0 ? fmax(fio_reports_seconds(row->job), 0.001) : 0;
	/* With a backlog it reads as it writes, and both have the whole time. */
	if (verified && !fio_row_option(row, "verify_backlog", NULL, NULL))
		row->seconds =
			(figure(row, "read", "runtime") + figure(row, "write", "runtime")) / 1000;
	count_jobs(pool, row, is_alone);
	if (row->needs_name)
		strings_add(
			pool, &row->doubts,
			"fio gave no options for some jobs, so random and sequential I/O cannot be "
			"told apart; the workload is named by the counters and the job");
	describe(pool, row, form, verified);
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

struct fio_rows fio_rows_read(struct pool *pool, const json_t *report, enum fio_form form)
{
	json_t *alone = json_owned(pool, json_object());
	struct fio_rows rows = { 0 };
	bool has_client_options = false;
	json_t *job;
	size_t i;

	json_array_foreach(fio_report_jobs(report), i, job) {
		struct fio_row *row = APPEND(pool, rows);

		*row = (struct fio_row){ report,
					 job,
					 text_of(job, "jobname"),
					 pool_printf(pool, "%s %.0f", text_of(job, "hostname"),
						     fio_report_amount(job, "port")),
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
				  (has_client_options || form != FIO_JSON);
		read_row(pool, row, form,
			 json_is_true(json_object_get(alone, group_key(pool, row))));
	}
	return rows;
}
