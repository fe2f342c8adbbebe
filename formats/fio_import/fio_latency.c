/* The time that a row's requests took, where fio reports it in parts. */
#include "formats/fio_import/fio_latency.h"

#include <math.h>
#include <stdlib.h>

#include "formats/fio_counts.h"

/* Syncs that are rarer, and take less of the time, move no figure that is stored. */
#define NEGLIGIBLE_SHARE 0.001
/* A percentile is the middle of a bin that is 1/64 of its value wide. */
#define BIN_WIDTH (1.0 / 64)
/* Terse output has whole microseconds. */
#define COARSEST_STEP_NS 1000

static double mean_of(const json_t *direction, const char *kind)
{
	return fio_report_amount(json_object_get(direction, kind), "mean");
}

static void set_mean(json_t *direction, double mean_ns)
{
	if (!json_is_object(json_object_get(direction, "lat_ns")))
		json_object_set_new(direction, "lat_ns", json_object());
	json_object_set_new(json_object_get(direction, "lat_ns"), "mean", json_real(mean_ns));
}

static json_t *percentiles_in(const json_t *direction, const char *kind)
{
	return json_object_get(json_object_get(direction, kind), "percentile");
}

/* Terse output and early JSON put those of the whole latency where those of completion stand. */
static bool are_of_completion(const json_t *direction)
{
	const double most = fio_report_amount(json_object_get(direction, "clat_ns"), "max");
	json_t *percentiles = percentiles_in(direction, "clat_ns");
	const char *key;
	json_t *value;

	if (!percentiles || percentiles_in(direction, "lat_ns"))
		return false;
	json_object_foreach(percentiles, key, value)
		if (most > 0 &&
		    fio_report_amount(percentiles, key) > most * (1 + BIN_WIDTH) + COARSEST_STEP_NS)
			return false;
	return fio_report_amount(percentiles, "90.000000") < mean_of(direction, "slat_ns");
}

static void join_parts(struct pool *pool, struct fio_row *row, json_t *direction)
{
	const double submission = mean_of(direction, "slat_ns");
	const double completion = mean_of(direction, "clat_ns");

	if (mean_of(direction, "lat_ns") == 0 && completion > 0 &&
	    !fio_row_has(row, "disable_slat"))
		set_mean(direction, submission + completion);
	if (submission > completion && are_of_completion(direction)) {
		json_object_del(json_object_get(direction, "clat_ns"), "percentile");
		row->hides_latency = true;
		strings_add_once(pool, &row->doubts,
				 "requests spent most of their time being submitted, which fio's "
				 "percentiles leave out, so those are unknown; lat_percentiles=1 "
				 "gives them");
	}
}

/* Between the listed percentiles, by the logarithm of the tail; 0 below the lowest. */
static double time_at_tail(json_t *percentiles, double wanted)
{
	double below[2] = { INFINITY, 0 };
	double above[2] = { 0, 0 };
	const char *key;
	json_t *value;

	json_object_foreach(percentiles, key, value) {
		const double tail = 1 - strtod(key, NULL) / 100;
		double *side = tail >= wanted ? below : above;

		if (tail > 0 && (tail >= wanted ? tail < below[0] : tail > above[0])) {
			side[0] = tail;
			side[1] = fio_report_amount(percentiles, key);
		}
	}
	if (isinf(below[0]) || above[0] == 0)
		return below[1];
	return below[1] + (above[1] - below[1]) * log(below[0] / wanted) / log(below[0] / above[0]);
}

/* fio does not pair a sync with its write, so a slow sync is taken to follow a mean write. */
static void add_syncs(json_t *direction, const json_t *sync, double share, double sync_mean_ns)
{
	const double own_ns = mean_of(direction, "lat_ns");
	json_t *whole = percentiles_in(direction, "lat_ns");
	json_t *percentiles = whole ? whole : percentiles_in(direction, "clat_ns");
	json_t *of_syncs = percentiles_in(sync, "lat_ns");
	const char *key;
	json_t *value;

	if (own_ns == 0)
		return;
	set_mean(direction, own_ns + share * sync_mean_ns);
	if (!of_syncs)
		json_object_clear(percentiles);
	json_object_foreach(percentiles, key, value) {
		const double tail = (1 - strtod(key, NULL) / 100) / fmin(share, 1);
		const double sync_ns = tail > 0 && tail < 1 ? time_at_tail(of_syncs, tail) : 0;

		if (sync_ns > 0)
			json_object_set_new(percentiles, key,
					    json_real(fmax(fio_report_amount(percentiles, key),
							   own_ns + sync_ns)));
	}
}

/* 0 if nothing shows how many. */
static double count_syncs(const struct fio_row *row, const json_t *sync)
{
	const json_t *latency = json_object_get(sync, "lat_ns");
	const double counted =
		fio_report_amount(sync, "total_ios") + fio_counts_stray_syncs(row->job);
	const double shared = fio_counts_sync_share(row->job) * fio_row_sum(row, NULL);
	const double most = fio_report_amount(latency, "max");

	if (fio_report_amount(latency, "N") > 0)
		return fio_report_amount(latency, "N");
	if (counted > 0 || shared > 0)
		return counted > 0 ? counted : shared;
	return most > 0 && most == fio_report_amount(latency, "min");
}

/* With a queue, fio may time a sync from before it was issued; but only so many fit in flight. */
static double fitting_share(const struct fio_row *row, double sync_s)
{
	const double depth = strtod(fio_row_option(row, "iodepth", NULL, "1"), NULL);
	const double room_s = (row->jobs * depth - fio_row_in_flight(row)) * row->seconds;

	return depth > 1 && room_s >= 0 ? fmin(room_s / sync_s, 1) : 1;
}

/* Before 3.5, fio does not time syncs at all. */
static bool asks_for_syncs(const struct fio_row *row)
{
	return !json_object_get(row->job, "sync") &&
	       (fio_row_has(row, "fsync") || fio_row_has(row, "fdatasync") ||
		fio_row_has(row, "sync_file_range"));
}

static void forget_writes(struct pool *pool, struct fio_row *row)
{
	for (const char *const *name = (const char *[]){ "write", "mixed", NULL }; *name; name++) {
		json_object_del(json_object_get(row->job, *name), "lat_ns");
		json_object_del(json_object_get(row->job, *name), "clat_ns");
	}
	row->hides_latency = true;
	strings_add(pool, &row->doubts,
		    "the writes were followed by syncs whose time the output does not give, so "
		    "their latency is unknown");
}

/* Text and terse output print no such option, but runs with syncs are another workload. */
static void keep_interval(struct pool *pool, struct fio_row *row, double writes, double syncs)
{
	if (row->report->form != FIO_JSON && syncs > row->jobs)
		settings_set(pool, &row->options, "fsync",
			     pool_printf(pool, "%.0f", fmax(exp2(round(log2(writes / syncs))), 1)));
}

void fio_latency_mend(struct pool *pool, struct fio_row *row)
{
	const char *name = fio_row_is_unified(row) ? "mixed" : "write";
	json_t *direction = json_object_get(row->job, name);
	const json_t *sync = json_object_get(row->job, "sync");
	const double writes = fio_row_requests(row, name);
	const double syncs = count_syncs(row, sync);
	const double sync_ns = mean_of(sync, "lat_ns");

	for (size_t i = 0; i < FIO_SECTIONS; i++)
		join_parts(pool, row, json_object_get(row->job, fio_sections[i]));
	if (!(writes > 0) || !(syncs > 0 || sync_ns > 0 || asks_for_syncs(row)))
		return;
	keep_interval(pool, row, writes, syncs);

	const double write_ns = mean_of(direction, "lat_ns");
	const double share = syncs / writes;

	if (write_ns == 0)
		return;
	if (syncs == 0 || sync_ns == 0) {
		forget_writes(pool, row);
	} else if (share > NEGLIGIBLE_SHARE || share * sync_ns > NEGLIGIBLE_SHARE * write_ns) {
		const double mean_ns = sync_ns * fitting_share(row, syncs * sync_ns / 1e9);

		add_syncs(direction, sync, share, mean_ns);
		if (!fio_row_is_unified(row))
			add_syncs(json_object_get(row->job, "mixed"), sync,
				  syncs / fio_row_sum(row, NULL), mean_ns);
		strings_add(pool, &row->doubts,
			    "a write's latency includes its share of the syncs; fio times those "
			    "apart, so the percentiles are estimates");
	}
}
