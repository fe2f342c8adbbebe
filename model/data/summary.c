/* The repeats of each load, summed up. */
#include "model/data/summary.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Of what the added arrays would bring if nothing held them back. */
#define LEVEL_GAIN 0.25
#define NEAR_PEAK 0.95

static int compare_loads(const void *a, const void *b)
{
	return load_compare(&((const struct point *)a)->load, &((const struct point *)b)->load);
}

/* The known values of one of the repeats' figures. */
static struct reals column(struct pool *pool, const struct points *repeats, size_t offset)
{
	struct reals known = { 0 };

	EACH(point, *repeats) {
		double value;

		memcpy(&value, (const char *)point + offset, sizeof(value));
		if (isfinite(value))
			*APPEND(pool, known) = value;
	}
	return known;
}

static double mean(struct reals values)
{
	return values.count ? gsl_stats_mean(values.items, 1, values.count) : NAN;
}

#define COLUMN(member) column(pool, repeats, offsetof(struct point, member))

static struct summary summarise(struct pool *pool, const struct points *repeats)
{
	const struct reals iops = COLUMN(iops);

	struct summary summary = {
		.load = repeats->items[0].load,
		.repeats = (unsigned)repeats->count,
		.iops = mean(iops),
		.iops_sd = iops.count > 1 ? gsl_stats_sd(iops.items, 1, iops.count) : NAN,
		.iops_min = gsl_stats_min(iops.items, 1, iops.count),
		.iops_max = gsl_stats_max(iops.items, 1, iops.count),
		.bytes_per_s = mean(COLUMN(bytes_per_s)),
		.cpu_cores = mean(COLUMN(cpu_cores)),
		.latency_us = mean(COLUMN(latency_us)),
		.latency_p99_us = mean(COLUMN(latency_p99_us)),
		.read_iops = mean(COLUMN(read_iops)),
		.foreign_cores =
			fmax(mean(COLUMN(cpu_idle_cores)), mean(COLUMN(evidence.other_cores))),
		.disk_iops = mean(COLUMN(evidence.disk_iops)),
		.disk_read_bytes_per_s = mean(COLUMN(evidence.disk_read_bytes_per_s)),
		.disk_write_bytes_per_s = mean(COLUMN(evidence.disk_write_bytes_per_s)),
		.disk_busy_share = mean(COLUMN(evidence.disk_busy_share)),
		.md_thread_share = mean(COLUMN(evidence.md_thread_share)),
		.disks_are_shared = repeats->items[0].evidence.disks_are_shared,
	};

	EACH(point, *repeats)
		summary.requests += point->iops * point->seconds;
	for (enum statistic statistic = STATISTIC_P50; statistic < STATISTICS; statistic++) {
		struct reals known = { 0 };

		EACH(point, *repeats) {
			const double us = point_latency_us(point, statistic);

			if (us > 0)
				*APPEND(pool, known) = us;
		}
		summary.percentiles_us[statistic] = mean(known);
	}
	return summary;
}

struct summaries summaries_from(struct pool *pool, const struct points *points)
{
	struct summaries summaries = { 0 };
	struct point *sorted = pool_alloc(pool, points->count, sizeof(*sorted));

	for (size_t i = 0; i < points->count; i++)
		sorted[i] = points->items[i];
	qsort(sorted, points->count, sizeof(*sorted), compare_loads);
	for (size_t first = 0; first < points->count;) {
		struct points repeats = { &sorted[first], 1 };

		while (first + repeats.count < points->count &&
		       load_equal(&sorted[first].load, &sorted[first + repeats.count].load))
			repeats.count++;
		*APPEND(pool, summaries) = summarise(pool, &repeats);
		first += repeats.count;
	}
	return summaries;
}

const struct summary *summaries_fullest(const struct summaries *summaries, unsigned position,
					unsigned enclosures)
{
	const struct summary *fullest = NULL;

	EACH(summary, *summaries)
		if (summary->load.position == position && summary->load.enclosures == enclosures &&
		    (!fullest || summary->load.arrays > fullest->load.arrays))
			fullest = summary;
	return fullest;
}

const struct summary *summaries_find(const struct summaries *summaries, const struct load *load)
{
	EACH(summary, *summaries)
		if (load_equal(&summary->load, load))
			return summary;
	return NULL;
}

struct trend summaries_trend(const struct summaries *summaries)
{
	struct trend trend = { 0 };
	double peak_iops = 0;

	EACH(summary, *summaries) {
		if (summary->load.position)
			continue;
		if (!trend.first || summary->load.arrays < trend.first->load.arrays)
			trend.first = summary;
		if (!trend.last || summary->load.arrays > trend.last->load.arrays)
			trend.last = summary;
		peak_iops = fmax(peak_iops, summary->iops);
	}
	EACH(knee, *summaries)
		if (trend.last && !knee->load.position && knee->iops >= NEAR_PEAK * peak_iops &&
		    peak_iops / knee->iops - 1 <
			    LEVEL_GAIN *
				    ((double)trend.last->load.arrays / knee->load.arrays - 1) &&
		    (!trend.knee || knee->load.arrays < trend.knee->load.arrays))
			trend.knee = knee;
	EACH(summary, *summaries)
		trend.flat_steps += trend.knee && !summary->load.position &&
				    summary->load.arrays > trend.knee->load.arrays;
	return trend;
}

double summaries_freedom(const struct summaries *summaries)
{
	double freedom = 0;

	EACH(summary, *summaries)
		if (isfinite(summary->iops_sd))
			freedom += summary->repeats - 1;
	return freedom;
}

double summaries_noise(const struct summaries *summaries)
{
	const double freedom = summaries_freedom(summaries);
	double squares = 0;

	EACH(summary, *summaries)
		if (isfinite(summary->iops_sd))
			squares +=
				(summary->repeats - 1) * pow(summary->iops_sd / summary->iops, 2);
	return freedom > 0 ? sqrt(squares / freedom) : NAN;
}

bool summaries_chain_is_level(const struct summaries *summaries, const struct load *load)
{
	const struct summary *chassis = summaries_fullest(summaries, 0, 1);

	EACH(chain, *summaries)
		if (chassis && (!load || load_equal(&chain->load, load)) && !chain->load.position &&
		    chain->load.arrays > chassis->load.arrays &&
		    chain->iops / chassis->iops - 1 <
			    LEVEL_GAIN * ((double)chain->load.arrays / chassis->load.arrays - 1))
			return true;
	return false;
}

double summary_latency_us(const struct summary *summary, enum statistic statistic)
{
	const double us = statistic == STATISTIC_MEAN ? summary->latency_us
						      : summary->percentiles_us[statistic];

	/* An older profile has only this percentile, and no count of requests. */
	if (statistic == STATISTIC_P99 && !(us > 0) && !(summary->requests > 0))
		return summary->latency_p99_us > 0 ? summary->latency_p99_us : NAN;
	return us > 0 ? us : NAN;
}
