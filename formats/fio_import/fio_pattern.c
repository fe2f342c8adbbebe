/* What a row's jobs did, by the counters where the printed options disagree. */
#include "formats/fio_import/fio_pattern.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "formats/fio_counts.h"
#include "model/data/family.h"

#define DEFAULT_SIZE "4k"
#define DEEPEST_LEVEL 64
/* In points of a share: six standard deviations of chance in ENOUGH_REQUESTS. */
#define SHARE_TOLERANCE 10
#define ENOUGH_REQUESTS 1000
/* A counted share is taken for a round one within so many standard deviations of chance. */
#define ROUND_SHARE_SIGMAS 4
/* Little's law is exact, but for rounded figures and the requests that began in the ramp. */
#define IN_FLIGHT_TOLERANCE 0.1
/* Of a total of bytes with three digits. */
#define BYTES_ROUNDING 0.005

static void disagree(struct pool *pool, struct fio_row *row, const char *what)
{
	row->needs_name = true;
	strings_addf(
		pool, &row->doubts,
		"fio's counters show another %s than the options that it printed, which may be "
		"another job's; the workload is named by the counters and the job",
		what);
}

/* Terse version 3 has no fields for trims, but its shares of queue depths count them. */
static bool only_trims(const struct fio_row *row)
{
	return json_object_get(row->job, "hides_trims") && row->seconds == 0 &&
	       json_object_size(json_object_get(row->job, "iodepth_level")) &&
	       fio_row_figure(row, NULL, "error") == 0;
}

static const char *read_direction(struct pool *pool, struct fio_row *row)
{
	const bool reads = fio_row_figure(row, "read", "iops") > 0 && !row->verifies;
	const bool writes = fio_row_figure(row, "write", "iops") > 0;
	const bool trims = fio_row_figure(row, "trim", "iops") > 0 || only_trims(row);
	const char *counted = writes ? (reads	? "rw"
					: trims ? "trimwrite"
						: "write")
				     : (trims && !reads ? "trim" : "read");
	const char *rw = fio_row_option(row, "rw", "readwrite", counted);
	const char *plain = pool_strndup(pool, rw, strcspn(rw, ":"));

	if (rw == counted && row->needs_name && fio_row_is_unified(row))
		return WORKLOAD_UNKNOWN;
	if (rw == counted || ((!reads || fio_row_mixes(plain) || strstr(plain, "read")) &&
			      (!writes || fio_row_mixes(plain) || strstr(plain, "write")) &&
			      (!trims || strstr(plain, "trim") ||
			       fio_row_option(row, "trim_percentage", NULL, NULL))))
		return rw;
	disagree(pool, row, "direction");
	return counted;
}

static const char *read_share(struct pool *pool, struct fio_row *row)
{
	const char *write_share = fio_row_option(row, "rwmixwrite", NULL, "50");
	const char *printed = fio_row_option(
		row, "rwmixread", NULL, pool_printf(pool, "%.0f", 100 - strtod(write_share, NULL)));
	const double both = fio_row_requests(row, "read") + fio_row_requests(row, "write");
	const bool is_printed = row->report->form == FIO_JSON && !row->needs_name;

	if (!(both > 0))
		return is_printed ? printed : WORKLOAD_UNKNOWN;

	const double counted = 100 * fio_row_requests(row, "read") / both;
	const double nearest = 5 * round(counted / 5);
	const double sigma = sqrt(nearest * (100 - nearest) / both);

	if (is_printed) {
		if (both < ENOUGH_REQUESTS || fio_row_is_paced(row) ||
		    fabs(counted - strtod(printed, NULL)) <= SHARE_TOLERANCE)
			return printed;
		disagree(pool, row, "share of reads");
	}
	return pool_printf(pool, "%.0f",
			   fabs(counted - nearest) <= ROUND_SHARE_SIGMAS * sigma ? nearest
										 : counted);
}

/* The mean of several sizes differs a little from run to run, and must give one name. */
static double nearest_size(double mean)
{
	const double power = exp2(round(log2(mean)));

	return fabs(mean / power - 1) < 0.02 ? power
	       : mean < 512		     ? fmax(round(mean), 1)
					     : round(mean / 512) * 512;
}

/* Terse output cuts the IOPS and the KiB down to whole numbers. */
static double counted_size(const struct fio_row *row, double mean)
{
	const double slack = mean * (1 / fio_row_sum(row, "iops") +
				     1024 / fio_row_sum(row, "io_bytes") + BYTES_ROUNDING);
	const double size = fio_value_roundest(mean, slack);
	/* Where the slack is wide, any mean is near some hundred or thousand. */
	const bool is_decimal = (fmod(size, 100) == 0 && slack < 100 / 4.0) ||
				(fmod(size, 1000) == 0 && slack < 1000 / 2.0) ||
				fmod(size, 100000) == 0;

	return is_decimal || fmod(size, 512) == 0 ? size : nearest_size(mean);
}

/* fio's kb_base swaps the meanings of "k" and "KiB", and some reports do not print it. */
static double printed_size(const struct fio_row *row, const char *text, double mean)
{
	const bool is_decimal = words_equal(fio_row_option(row, "kb_base", NULL, ""), "1000");
	const struct fio_number size = fio_value_number(text, is_decimal ? 1000 : 1024);
	const double other = fio_value_number(text, is_decimal ? 1024 : 1000).value;

	if (text[size.length] || size.is_percent || !(size.value >= 1))
		return NAN;
	if (row->report->form != FIO_JSON)
		return size.value;
	return fabs(mean / other - 1) < BYTES_ROUNDING ? other : size.value;
}

static const char *read_size(struct pool *pool, struct fio_row *row, double depth)
{
	const char *text =
		fio_row_option(row, "bssplit", NULL,
			       fio_row_option(row, "bsrange", "blocksize_range",
					      fio_row_option(row, "bs", "blocksize", NULL)));
	const double count = fio_row_sum(row, NULL);
	const double mean = fio_row_sum(row, "io_bytes") / count;
	const bool is_counted = mean > 0 && isfinite(mean);
	/* Requests are counted as they are issued, and bytes as they complete. */
	const double tolerance =
		0.05 + (2 * (depth * row->jobs + 1) + fio_counts_lost(row->job)) / count;

	/* fio works out what stands in brackets. */
	if (!text || *text == '(')
		return is_counted	 ? fio_value_spell(pool, counted_size(row, mean))
		       : row->needs_name ? WORKLOAD_UNKNOWN
					 : DEFAULT_SIZE;

	const double bytes = printed_size(row, text, mean);

	if (isnan(bytes))
		return text;
	if (!is_counted || fabs(mean / bytes - 1) <= tolerance)
		return fio_value_spell(pool, bytes);
	disagree(pool, row, "block size");
	return fio_value_spell(pool, nearest_size(mean));
}

/* The most that one job can have had in flight, by the deepest level that it used much. */
static double deepest_queue(const struct fio_row *row)
{
	json_t *levels = json_object_get(row->job, "iodepth_level");
	const char *level;
	json_t *percent;
	double most = 0;

	json_object_foreach(levels, level, percent)
		if (fio_report_amount(levels, level) >= 1)
			most = fmax(most, *level == '>' ? INFINITY : 2 * strtod(level, NULL) - 1);
	/* Then other threads issue the requests, one each. */
	if (words_equal(fio_row_option(row, "io_submit_mode", NULL, ""), "offload"))
		return INFINITY;
	return most >= 1 ? most : INFINITY;
}

static void find_jobs(struct pool *pool, struct fio_row *row, double depth)
{
	const double in_flight = fio_row_in_flight(row);

	if (!(in_flight > (1 + IN_FLIGHT_TOLERANCE) * row->jobs * depth))
		return;
	if (!row->may_hide_jobs) {
		row->needs_name = true;
		strings_addf(pool, &row->doubts,
			     "IOPS x latency is %.3g requests in flight, which the jobs and queue "
			     "depth that fio printed cannot explain",
			     in_flight);
		return;
	}
	row->jobs = fmin(ceil(in_flight / depth - IN_FLIGHT_TOLERANCE), FIO_ROW_MOST_JOBS);
	strings_addf(pool, &row->doubts,
		     "IOPS x latency shows more requests in flight than the printed options "
		     "explain; the row is taken as a group of %.0f jobs at depth %.0f",
		     row->jobs, depth);
}

/* A level stands for the depths up to the next; the requests in flight tell which. */
static double depth_within(struct pool *pool, struct fio_row *row, double level)
{
	const double each = fio_row_in_flight(row) / row->jobs;
	const double step = fmax(level / 8, 1);

	if (!(each > (1 + IN_FLIGHT_TOLERANCE) * level) ||
	    (level < DEEPEST_LEVEL && each > (1 - IN_FLIGHT_TOLERANCE) * 2 * level))
		return level;
	strings_add(pool, &row->doubts,
		    "fio printed no queue depth that fits the requests in flight, so it is worked "
		    "out from IOPS x latency; more jobs with shorter queues would look the same");
	return fmin(step * ceil(each / step - IN_FLIGHT_TOLERANCE), FAMILY_MOST_DEPTH);
}

static const char *read_depth(struct pool *pool, struct fio_row *row)
{
	const char *printed = fio_row_option(row, "iodepth", NULL, "1");
	const double asked = fmax(strtod(printed, NULL), 1);
	const double found = fio_row_figure(row, NULL, "latency_depth");
	json_t *alone = json_pack("[O]", row->job);
	const unsigned reached = fio_output_depth(alone);

	json_decref(alone);
	if (fio_row_figure(row, NULL, "latency_target") > 0 && found >= 1) {
		strings_add(pool, &row->doubts,
			    "fio varied the queue depth to meet a latency target; the workload is "
			    "named by the last");
		return pool_printf(pool, "%.0f", found);
	}
	if (reached > asked) {
		const double depth = depth_within(pool, row, reached);

		if (!row->needs_name)
			disagree(pool, row, "queue depth");
		find_jobs(pool, row, depth);
		return pool_printf(pool, "%.0f", depth);
	}
	find_jobs(pool, row, row->may_hide_jobs ? fmin(asked, deepest_queue(row)) : asked);
	if (reached && reached < DEEPEST_LEVEL && 2 * reached <= asked && !fio_row_is_paced(row) &&
	    !(fio_row_in_flight(row) >= 2 * reached * row->jobs))
		strings_addf(pool, &row->doubts,
			     "queue depth %.0f was not reached: fio ran at about %u (measured)",
			     asked, reached);
	return printed;
}

/* Options that change a workload's speed, but are not part of its name. */
static void keep_manner(struct pool *pool, struct fio_row *row)
{
	static const char *const keys[] = {
		"ioengine",  "direct",		"buffered",	  "sync",	    "fsync",
		"fdatasync", "sync_file_range", "end_fsync",	  "fsync_on_close", "rate",
		"rate_iops", "thinktime",	"latency_target", "ioscheduler"
	};

	if (row->report->form != FIO_JSON) {
		settings_set(pool, &row->options, "ioengine", WORKLOAD_UNKNOWN);
		settings_set(pool, &row->options, "direct", WORKLOAD_UNKNOWN);
	}
	for (size_t i = 0; i < COUNT_OF(keys); i++) {
		const char *value = fio_row_option(row, keys[i], NULL, NULL);

		if (value)
			settings_set(pool, &row->options, keys[i], *value ? value : "1");
	}
	if (row->verifies)
		settings_set(pool, &row->options, "verify",
			     fio_row_option(row, "verify", NULL, WORKLOAD_UNKNOWN));
}

void fio_pattern_read(struct pool *pool, struct fio_row *row)
{
	const char *rw = read_direction(pool, row);
	const char *share = fio_row_mixes(rw) ? read_share(pool, row) : "";
	const char *depth = read_depth(pool, row);
	const char *size = read_size(pool, row, strtod(depth, NULL));
	const bool hides_rw = words_equal(rw, WORKLOAD_UNKNOWN);
	const bool hides_share = words_equal(share, WORKLOAD_UNKNOWN);

	if ((hides_rw || hides_share) && row->seconds > 0) {
		row->needs_name = true;
		strings_add(pool, &row->doubts,
			    "unified_rw_reporting hides the mix of reads and writes, so it is "
			    "unknown, and runs of one job name may differ in it");
	}
	settings_set(pool, &row->options, "rw", rw);
	if (*share)
		settings_set(pool, &row->options, "rwmixread", share);
	settings_set(pool, &row->options, "bs", size);
	settings_set(pool, &row->options, "iodepth", depth);
	keep_manner(pool, row);
	row->pattern = pool_printf(pool, "%s%s-%s-d%s", hides_rw ? "mixed" : rw,
				   hides_share ? "" : share, size, depth);
}
