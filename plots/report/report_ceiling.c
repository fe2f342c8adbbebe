/* The report's comparison of what was measured with what the drives could do. */
#include "plots/report/report_ceiling.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"

static const char *efficiency(struct pool *pool, const struct report_workload *workload,
			      const struct summary *summary)
{
	return units_percent(pool, 100 * summary->iops / summary->load.arrays /
					   workload->ceiling.array_iops);
}

void report_ceiling_tile(struct page *page, const struct report_workload *workload)
{
	const struct summary *fullest = summaries_fullest(&workload->summaries, 0, 1);

	if (fullest && !isnan(workload->ceiling.array_iops))
		page_tile(page, "Efficiency", efficiency(page->pool, workload, fullest),
			  pool_printf(page->pool, "%s, at %s", basis_names[workload->ceiling.basis],
				      words_count(page->pool, fullest->load.arrays, "array")));
}

void report_ceiling_figure(struct page *page, const struct report_workload *workload)
{
	struct pool *pool = page->pool;
	const struct ceiling *ceiling = &workload->ceiling;
	const struct summary *fullest = summaries_fullest(&workload->summaries, 0, 1);
	const struct summary *first = workload->summaries.items;
	struct plot plot = {
		.pool = pool,
		.name = pool_printf(pool, "%s-ceiling", words_slug(pool, workload->model->name)),
		.x_label = "Arrays under load in the chassis",
		.y_label = "IOPS",
		.x_is_count = true,
	};
	struct plot_series *line =
		plot_series(&plot, pool_printf(pool, "ceiling (%s)", basis_names[ceiling->basis]),
			    PLOT_EXTRAPOLATED, PLOT_GREEN);
	struct plot_series *measured = plot_series(&plot, "measured", PLOT_MEASURED, PLOT_BLUE);

	if (!fullest || isnan(ceiling->array_iops))
		return;
	plot_add(&plot, line, 0, 0);
	plot_add(&plot, line, fullest->load.arrays, fullest->load.arrays * ceiling->array_iops);
	EACH(summary, workload->summaries)
		if (load_is_chassis(&summary->load))
			plot_add_range(&plot, measured,
				       (struct plot_row){ summary->load.arrays, summary->iops,
							  summary->iops_min, summary->iops_max });
	page_figure(
		page, &plot, "Against the theoretical ceiling",
		pool_printf(pool, "%s The rig reaches %s of it at %s, and %s at %s.",
			    ceiling->is_own
				    ? "With no figures for a bare drive (--drive), the ceiling is "
				      "every array doing as well as the best one did."
				    : pool_printf(pool, "RAID arithmetic gives each array %s IOPS.",
						  units_whole(pool, ceiling->array_iops)),
			    efficiency(pool, workload, first),
			    words_count(pool, first->load.arrays, "array"),
			    efficiency(pool, workload, fullest),
			    words_count(pool, fullest->load.arrays, "array")));
}
