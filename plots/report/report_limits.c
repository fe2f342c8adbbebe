/* The limits model in the report. */
#include "plots/report/report_limits.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"

#define LONGEST_CHAIN 6U
/* A ceiling so many times the most IOPS would only flatten the plot. */
#define TOO_HIGH 2.0

unsigned report_limits_reach(struct pool *pool, const struct report_workload *workload)
{
	for (unsigned arrays = 1; arrays <= LONGEST_CHAIN * workload->rig->arrays_per_enclosure;
	     arrays += 1 + arrays / 8)
		if (predict_chain(pool, workload->model, chain_of_arrays(workload->rig, arrays))
			    .resources.bottleneck >= RESOURCE_CARD)
			return 2 * arrays;
	return 0;
}

void report_limits_draw(struct plot *plot, const struct prediction *predictions, size_t count)
{
	static const enum plot_colour colours[RESOURCE_KINDS] = {
		[RESOURCE_PACE] = PLOT_GREY,   [RESOURCE_DEPTH] = PLOT_SKY,
		[RESOURCE_DRIVES] = PLOT_BLUE, [RESOURCE_MD] = PLOT_GREY,
		[RESOURCE_CARD] = PLOT_GREEN,  [RESOURCE_LINK] = PLOT_ORANGE,
		[RESOURCE_PCIE] = PLOT_GREY,   [RESOURCE_HOST] = PLOT_PURPLE,
	};
	double most_iops = 0;

	for (size_t i = 0; i < count; i++)
		most_iops = fmax(most_iops, predictions[i].iops);
	for (enum resource_kind kind = RESOURCE_PACE; kind < RESOURCE_KINDS; kind++) {
		struct plot_series *line =
			plot_series(plot, resource_names[kind], PLOT_CEILING, colours[kind]);

		for (size_t i = 0; i < count; i++) {
			const struct usage *usage = usages_find(&predictions[i].resources, kind);

			if (usage && usage->ceiling_iops < TOO_HIGH * most_iops)
				plot_add(plot, line, predictions[i].arrays, usage->ceiling_iops);
		}
		line->rows.count = line->rows.count > 1 ? line->rows.count : 0;
	}
}

void report_limits_chain_figure(struct page *page, const struct report_workload *workload)
{
	struct pool *pool = page->pool;
	const unsigned full = workload->rig->arrays_per_enclosure;
	struct plot plot = { .pool = pool,
			     .name = pool_printf(pool, "%s-dae",
						 words_slug(pool, workload->model->name)),
			     .x_label = "Full enclosures in the chain",
			     .y_label = "IOPS of the whole chain",
			     .x_is_count = true };
	struct plot_series *range = plot_series(&plot, "likely range", PLOT_RANGE, PLOT_VERMILION);
	struct plot_series *predicted =
		plot_series(&plot, "predicted", PLOT_EXTRAPOLATED, PLOT_VERMILION);
	struct plot_series *measured = plot_series(&plot, "measured", PLOT_MEASURED, PLOT_BLUE);

	for (unsigned length = 1;
	     length <= MAX_OF(LONGEST_CHAIN, workload->model->limits.hops.measured + 1); length++) {
		const struct summary *whole = summaries_find(
			&workload->summaries, &(struct load){ length * full, length, 0, NULL });
		const struct prediction p = predict_chain(
			pool, workload->model, (struct chain){ length, length * full, 0 });

		plot_add_range(&plot, range,
			       (struct plot_row){ length, p.iops, p.iops_low, p.iops_high });
		plot_add(&plot, predicted, length, p.iops);
		if (whole)
			plot_add_range(&plot, measured,
				       (struct plot_row){ length, whole->iops, whole->iops_min,
							  whole->iops_max });
	}
	page_figure(
		page, &plot, "Longer chains",
		workload->model->limits.hops.measured > 1
			? "What one card delivers as full DAEs are chained behind it. The cost of "
			  "a hop was measured with the card full."
			: "What one card delivers as full DAEs are chained behind it. No load on a "
			  "DAE filled the card, so the cost of a hop is assumed from the paper.");
}

void report_limits_probes(struct page *page, const struct probes *probes)
{
	struct pool *pool = page->pool;

	if (probes->count)
		page_table(page, "The probes, as measured", "lrrl", "Probe", "IOPS", "Bandwidth",
			   "What it found");
	EACH(probe, *probes)
		page_row(page, probe_describe(pool, probe), units_whole(pool, probe->iops),
			 units_rate(pool, probe->bytes_per_s),
			 probe->invalid	  ? probe->invalid
			 : probe->finding ? probe->finding
					  : "");
}
