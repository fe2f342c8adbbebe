/* Latency in the report. */
#include "plots/report/report_latency.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "model/predict/arrivals.h"

#define STEPS 24
#define LIGHTEST 0.08
#define HEAVIEST 0.96
/* A curve ends where it has risen to so many times its start. */
#define MOST_RISE 3.0

static const struct build {
	const char *name;
	unsigned lengths[3]; /* none: one array */
	enum plot_colour colour;
} builds[] = {
	{ "one array", { 0 }, PLOT_BLUE },
	{ "a chassis", { 1 }, PLOT_GREEN },
	{ "chain of 10", { 10 }, PLOT_ORANGE },
	{ "4,3,3", { 4, 3, 3 }, PLOT_VERMILION },
};

static const struct arrivals *arrivals_of(struct pool *pool, const struct report_workload *workload,
					  const struct build *build)
{
	struct traffic traffic = { .share = 1 };

	for (size_t i = 0; i < COUNT_OF(build->lengths) && (build->lengths[i] || !i); i++)
		*APPEND(pool, traffic.parts) = (struct part){
			workload->model,
			chain_of_arrays(
				workload->rig,
				MAX_OF(build->lengths[i] * workload->rig->arrays_per_enclosure, 1)),
			NAN
		};
	return arrivals_prepare(pool, &traffic, 1);
}

static void add_curve(struct plot *plot, const struct build *build, const struct arrivals *arrivals,
		      enum statistic statistic)
{
	struct plot_series *line =
		plot_series(plot, build->name, build->lengths[0] ? PLOT_EXTRAPOLATED : PLOT_FITTED,
			    build->colour);
	double first_us = NAN;

	for (unsigned i = 0; i <= STEPS; i++) {
		const double busy =
			HEAVIEST - (HEAVIEST - LIGHTEST) * pow(1 - (double)i / STEPS, 2);
		const double iops = busy * arrivals_most_iops(arrivals).value;
		const double us = arrivals_latency_us(arrivals, iops, statistic).value;

		first_us = i ? first_us : us;
		if (us <= MOST_RISE * first_us)
			plot_add(plot, line, iops, us / 1000);
	}
}

static void load_figure(struct page *page, const struct report_workload *workload,
			enum statistic statistic)
{
	const bool is_mean = statistic == STATISTIC_MEAN;
	struct plot plot = { .pool = page->pool,
			     .name = pool_printf(page->pool, "%s-load-%s",
						 words_slug(page->pool, workload->model->name),
						 is_mean ? "mean" : "p99"),
			     .x_label = "IOPS that arrive at random",
			     .y_label = is_mean ? "Mean latency (ms)" : "99th percentile (ms)",
			     .x_is_log = true };
	struct plot_series *measured = plot_series(&plot, "measured", PLOT_MEASURED, PLOT_BLUE);

	EACH(probe, workload->latency_probes)
		if (probe->kind == PROBE_ARRIVALS)
			plot_add(&plot, measured, probe->iops / probe->load.arrays,
				 probe_latency_us(probe, statistic) / 1000);
	for (size_t i = 0; i < COUNT_OF(builds); i++)
		add_curve(&plot, &builds[i], arrivals_of(page->pool, workload, &builds[i]),
			  statistic);
	page_figure(page, &plot,
		    is_mean ? "Latency against load" : "The 99th percentile against load",
		    is_mean ? "Points are measured, for each array under load. Dashes are "
			      "predicted for larger builds, and turn up where a resource fills."
			    : "The same for the time that one request in a hundred exceeds.");
}

static void tail_figure(struct page *page, const struct report_workload *workload)
{
	struct plot plot = { .pool = page->pool,
			     .name = pool_printf(page->pool, "%s-tail",
						 words_slug(page->pool, workload->model->name)),
			     .x_label = "One request in so many takes longer",
			     .y_label = "Latency (ms)",
			     .x_is_log = true,
			     .y_is_log = true };

	EACH(probe, workload->latency_probes) {
		const double samples = histogram_samples(&probe->histogram);

		if (probe->kind != PROBE_ARRIVALS || samples < SAMPLES_ABOVE ||
		    plot.series.count == PLOT_COLOURS)
			continue;

		const struct quantiles latency =
			quantiles_of_histogram(&probe->histogram, probe->latency_us);
		struct plot_series *series = plot_series(
			&plot,
			pool_printf(page->pool, "%s IOPS",
				    units_iops(page->pool, probe->iops / probe->load.arrays)),
			PLOT_MEASURED, (enum plot_colour)plot.series.count);

		for (unsigned i = 0; i < QUANTILES; i++)
			if (quantile_tail(i) <= 0.5 && quantile_tail(i) * samples >= SAMPLES_ABOVE)
				plot_add(&plot, series, 1 / quantile_tail(i), latency.us[i] / 1000);
	}
	page_figure(page, &plot, "The tail",
		    "Measured with random arrivals, at each rate for one array. A tail ends where "
		    "fewer than ten requests lie above it.");
}

void report_latency(struct page *page, const struct report_workload *workload)
{
	if (!arrivals_are_known(workload->model))
		return;
	page_subheading(page, "Latency below the ceiling");
	load_figure(page, workload, STATISTIC_MEAN);
	load_figure(page, workload, STATISTIC_P99);
	tail_figure(page, workload);
}

void report_latency_probes(struct page *page, const struct probes *probes)
{
	struct pool *pool = page->pool;

	if (probes->count)
		page_table(page, "The latency probes, as measured", "lrrrrrl", "Probe", "IOPS",
			   "Mean", "p50", "p99", "p99.9", "");
	EACH(probe, *probes)
		page_row(page, probe_describe(pool, probe), units_whole(pool, probe->iops),
			 units_latency(pool, probe->latency_us),
			 units_latency(pool, probe_latency_us(probe, STATISTIC_P50)),
			 units_latency(pool, probe_latency_us(probe, STATISTIC_P99)),
			 units_latency(pool, probe_latency_us(probe, STATISTIC_P999)),
			 probe->invalid ? probe->invalid : "");
}
