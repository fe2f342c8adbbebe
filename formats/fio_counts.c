/* A point's rates from the requests that fio counted. */
#include "formats/fio_counts.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"

#define RATE_TOLERANCE 0.01
#define COUNT_TOLERANCE 0.05
/* fio raises each of the seven shares to 0.1%. */
#define DEPTH_ROUNDING 1.0

#define MIXED DIRECTIONS

struct tally {
	double issued[FIO_SECTIONS];
	double completed;  /* NaN if fio kept no latencies */
	double latency_us; /* summed over the requests; likewise */
	double bytes;
	double lost;	  /* short and dropped requests */
	double job_s;	  /* summed over the jobs */
	double longest_s; /* of any job in one direction */
	double printed;	  /* the requests that its rates stand for */
	double total;
};

double fio_counts_sync_share(const json_t *job)
{
	json_t *levels = json_object_get(job, "iodepth_level");
	double percent = 0;
	const char *level;
	json_t *share;

	json_object_foreach(levels, level, share)
		percent += fio_report_amount(levels, level);
	return percent > 100 + DEPTH_ROUNDING ? percent / 100 - 1 : 0;
}

static double count_of(const json_t *job, const char *direction, const char *key)
{
	return fio_report_amount(json_object_get(job, direction), key);
}

/* unified_rw_reporting=both has "mixed" beside its parts. */
static double sum_of(const json_t *job, const char *key)
{
	return fmax(count_of(job, "read", key) + count_of(job, "write", key) +
			    count_of(job, "trim", key),
		    count_of(job, "mixed", key));
}

double fio_counts_stray_syncs(const json_t *job)
{
	const json_t *latency = json_object_get(json_object_get(job, "sync"), "lat_ns");
	const double counted = count_of(job, "sync", "total_ios");
	const double requests = sum_of(job, "total_ios");
	const double share = fio_counts_sync_share(job);
	const double uncounted =
		fmax(fmax(fio_report_amount(latency, "N"), share * requests) - counted, 0);
	const double shortened = sum_of(job, "short_ios");
	const double of_no_reads =
		count_of(job, "read", "iops") > 0 ? 0 : count_of(job, "read", "short_ios");

	if (fio_report_amount(latency, "mean") == 0 && share == 0)
		return of_no_reads;
	return shortened <= uncounted + requests * DEPTH_ROUNDING / 100
		       ? shortened
		       : fmax(uncounted, of_no_reads);
}

double fio_counts_lost(const json_t *job)
{
	return sum_of(job, "short_ios") - fio_counts_stray_syncs(job) + sum_of(job, "drop_ios");
}

static struct tally count(const json_t *jobs)
{
	struct tally c = { 0 };
	json_t *job;
	size_t index;

	json_array_foreach(jobs, index, job) {
		/* unified_rw_reporting=both has "mixed" beside its parts. */
		const bool has_mixed =
			fio_report_amount(json_object_get(job, "mixed"), "total_ios") > 0;

		c.lost += fio_counts_lost(job);
		c.job_s += fio_report_amount(job, "job_runtime") / 1000;
		for (size_t i = 0; i < FIO_SECTIONS; i++) {
			const json_t *part = json_object_get(job, fio_sections[i]);
			const double issued = fio_report_amount(part, "total_ios");
			const double seconds = fio_report_amount(part, "runtime") / 1000;
			const double timed =
				fio_report_amount(json_object_get(part, "lat_ns"), "N");

			c.issued[i] += issued;
			if (issued == 0 || has_mixed != (i == MIXED))
				continue;
			c.total += issued;
			c.completed += timed > 0 ? timed : NAN;
			c.latency_us +=
				timed > 0
					? issued *
						  fio_report_amount(json_object_get(part, "lat_ns"),
								    "mean") /
						  1000
					: NAN;
			c.bytes += fio_report_amount(part, "io_bytes");
			c.longest_s = fmax(c.longest_s, seconds);
			c.printed +=
				seconds > 0 ? fio_report_amount(part, "iops") * seconds : issued;
		}
	}
	return c;
}

/*
 * fio counts a request when it is issued, and issues none after the runtime, but then waits for its
 * queues to drain, and divides by the time of the last job. In a steady queue, as many are issued
 * as completed, so the runtime is the right divisor. A job without a queue, or with work of its own
 * after its requests, has a time of its own.
 */
static double true_iops(const struct tally *c, const json_t *jobs, const struct fio_timing *timing,
			double job_s, double in_flight)
{
	const struct workload *workload = timing->workload;

	if (job_s < timing->runtime_s || fio_output_depth(jobs) <= 1 ||
	    workload_has(workload, "end_fsync") || workload_has(workload, "fsync_on_close") ||
	    !words_equal(workload_option(workload, "verify", "0"), "0"))
		return c->total / job_s;
	/* Without a ramp, the count also has the requests that first filled the queues. */
	return fmax((c->total - (timing->ramp_s > 0 ? 0 : in_flight)) / timing->runtime_s,
		    c->total / fmax(c->longest_s, job_s));
}

void fio_counts_measure(const json_t *jobs, const struct fio_timing *timing, unsigned arrays,
			struct point *point)
{
	const struct tally c = count(jobs);
	const double threads = (double)arrays * workload_count(timing->workload, "numjobs");
	const double job_s = c.job_s > 0 ? c.job_s / threads : c.longest_s;
	const double room = threads * workload_count(timing->workload, "iodepth");

	fio_output_measure(jobs, point);
	if (c.total == 0 || job_s == 0)
		return;
	point->iops = true_iops(&c, jobs, timing, job_s, fmin(point->requests_in_flight, room));
	point->seconds = c.total / point->iops;
	point->bytes_per_s = point->iops * c.bytes / (c.completed > 0 ? c.completed : c.total);
	if (!isnan(point->read_iops)) {
		point->read_iops = c.issued[DIRECTION_READ] / point->seconds;
		point->write_iops = c.issued[DIRECTION_WRITE] / point->seconds;
	}
	point->latency_us = c.latency_us / c.total;
	point->requests_in_flight = point->iops * point->latency_us / 1e6;
}

double fio_counts_bytes(const json_t *jobs)
{
	double bytes = 0;
	json_t *job;
	size_t i;

	json_array_foreach(jobs, i, job)
		bytes += fio_report_amount(json_object_get(job, "read"), "io_bytes") +
			 fio_report_amount(json_object_get(job, "write"), "io_bytes");
	return bytes;
}

const char *fio_counts_fault(struct pool *pool, const json_t *jobs, const struct fio_timing *timing,
			     unsigned arrays)
{
	const struct tally c = count(jobs);
	const double room = (double)arrays * workload_count(timing->workload, "numjobs") *
			    workload_count(timing->workload, "iodepth");

	if (fabs(c.printed - c.total) > RATE_TOLERANCE * c.total + 1)
		return pool_printf(pool, "fio's IOPS stand for %s requests, but it counted %s",
				   units_whole(pool, c.printed), units_whole(pool, c.total));
	if (fabs(c.completed - c.total) > COUNT_TOLERANCE * c.total + room)
		return pool_printf(pool, "fio issued %s requests, but %s completed",
				   units_whole(pool, c.total), units_whole(pool, c.completed));
	if (c.lost > FIO_MOST_LOST_SHARE * c.total)
		return pool_printf(pool, "%s of fio's %s requests were cut short or dropped",
				   units_whole(pool, c.lost), units_whole(pool, c.total));
	return NULL;
}
