/* Two profiles side by side, as a page. */
#include "plots/diff_page.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "plots/finding.h"
#include "plots/page.h"

const char *diff_finding(struct pool *pool, const struct workload_difference *difference)
{
	static const char *const endings[] = {
		[VERDICT_UNKNOWN] = "; without repeats, the noise is unknown",
		[VERDICT_WITHIN_NOISE] = ", which is within the noise",
		[VERDICT_EXCEEDS_NOISE] = ", and the difference exceeds the noise",
	};

	if (!difference->loads.count)
		return "A and B have no measured load in common";
	return pool_printf(pool, "B gives %s %s IOPS than A on average (measured)%s%s",
			   units_percent(pool, fabs(difference->percent)),
			   difference->percent < 0 ? "fewer" : "more", endings[difference->verdict],
			   difference->same_options ? "" : ". Their fio options differ");
}

static void add_measured(struct plot *plot, const char *title, enum plot_colour colour,
			 const struct workload_model *model)
{
	struct plot_series *series = plot_series(plot, title, PLOT_MEASURED, colour);

	EACH(summary, model->measured)
		if (!summary->load.position)
			plot_add_range(plot, series,
				       (struct plot_row){ summary->load.arrays, summary->iops,
							  summary->iops_min, summary->iops_max });
}

static void add_figures(struct page *page, const struct workload_difference *difference)
{
	struct pool *pool = page->pool;
	const char *slug = words_slug(pool, difference->name);
	struct plot both = { .pool = pool,
			     .name = pool_printf(pool, "%s-iops", slug),
			     .x_label = "Arrays under load",
			     .y_label = "IOPS",
			     .x_is_count = true };
	struct plot change = both;

	change.name = pool_printf(pool, "%s-change", slug);
	change.y_label = "B over A (%)";
	add_measured(&both, "A", PLOT_BLUE, difference->a);
	add_measured(&both, "B", PLOT_VERMILION, difference->b);

	struct plot_series *series = plot_series(&change, NULL, PLOT_MEASURED, PLOT_GREEN);

	EACH(load, difference->loads)
		if (!load->load.position)
			plot_add_range(&change, series,
				       (struct plot_row){ load->load.arrays, load->percent,
							  load->percent - load->noise_percent,
							  load->percent + load->noise_percent });
	page_figure(page, &both, "Measured IOPS",
		    "Bars run from the lowest repeat to the highest.");
	page_figure(page, &change, "The difference",
		    "Bars are 95% intervals. One that crosses zero is within the noise.");
}

static void add_model(struct page *page, const char *name, const struct workload_model *model)
{
	struct pool *pool = page->pool;

	page_row(page, name,
		 finding_with_basis(pool, units_whole(pool, model->chassis.iops),
				    model->chassis.basis),
		 finding_with_basis(pool, finding_dae_losses(pool, &model->dae), model->dae.basis),
		 finding_with_basis(pool, finding_cpu_factor(pool, &model->cpu), model->cpu.basis));
}

bool diff_page_write(struct pool *pool, const char *const labels[2],
		     const struct differences *differences, const struct changes *changes,
		     const char *path, struct error *err)
{
	struct page *page =
		page_start(pool, path, "Two profiles compared",
			   pool_printf(pool, "A is %s. B is %s.", labels[0], labels[1]));
	struct strings changed = { 0 };

	EACH(difference, *differences)
		page_finding(page, pool_printf(pool, "%s:", difference->name),
			     pool_printf(pool, "%s.", diff_finding(pool, difference)));
	EACH(change, *changes)
		strings_add(pool, &changed, change_describe(pool, change));
	page_cautions(page, "How the machines differ", &changed);
	EACH(difference, *differences) {
		page_heading(page, difference->name);
		add_figures(page, difference);
		page_table(page, NULL, "llll", "", "Chassis IOPS", "DAE degradation",
			   "Cores per IOPS, N arrays");
		add_model(page, "A", difference->a);
		add_model(page, "B", difference->b);
	}
	return page_finish(page, err);
}
