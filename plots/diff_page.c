/* Profiles side by side, as a page. */
#include "plots/diff_page.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "plots/finding.h"
#include "plots/page.h"

const char *diff_finding(struct pool *pool, const char *letter,
			 const struct workload_difference *difference)
{
	static const char *const endings[] = {
		[VERDICT_UNKNOWN] = "; without repeats, the noise is unknown",
		[VERDICT_WITHIN_NOISE] = ", which is within the noise",
		[VERDICT_EXCEEDS_NOISE] = ", and the difference exceeds the noise",
	};

	if (!difference->loads.count)
		return pool_printf(pool, "A and %s have no measured load in common", letter);
	return pool_printf(pool, "%s gives %s %s IOPS than A on average (measured)%s%s", letter,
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

static void add_model(struct page *page, const char *name, const struct workload_model *model)
{
	struct pool *pool = page->pool;

	page_row(page, name,
		 finding_with_basis(pool, units_whole(pool, model->chassis.iops),
				    model->chassis.basis),
		 finding_with_basis(pool, finding_dae_losses(pool, &model->dae), model->dae.basis),
		 finding_with_basis(pool, finding_cpu_factor(pool, &model->cpu), model->cpu.basis));
}

static const struct workload_difference *difference_of(const struct contrast *contrast,
						       const struct workload_model *first)
{
	EACH(difference, contrast->differences)
		if (difference->a == first)
			return difference;
	return NULL;
}

static void add_workload(struct page *page, const struct contrasts *contrasts,
			 const struct workload_model *first)
{
	struct pool *pool = page->pool;
	const char *slug = words_slug(pool, first->name);
	struct plot all = { .pool = pool,
			    .name = pool_printf(pool, "%s-iops", slug),
			    .x_label = "Arrays under load",
			    .y_label = "IOPS",
			    .x_is_count = true };
	struct plot change = all;

	change.name = pool_printf(pool, "%s-change", slug);
	change.y_label = contrasts->count > 1 ? "Over A (%)" : "B over A (%)";
	add_measured(&all, "A", PLOT_BLUE, first);
	EACH(contrast, *contrasts) {
		const struct workload_difference *difference = difference_of(contrast, first);
		const enum plot_colour colour = (enum plot_colour)(contrast - contrasts->items + 1);
		struct plot_series *series =
			plot_series(&change, contrast->letter, PLOT_MEASURED, colour);

		if (!difference)
			continue;
		add_measured(&all, contrast->letter, colour, difference->b);
		EACH(load, difference->loads)
			if (!load->load.position)
				plot_add_range(
					&change, series,
					(struct plot_row){ load->load.arrays, load->percent,
							   load->percent - load->noise_percent,
							   load->percent + load->noise_percent });
	}
	page_heading(page, first->name);
	page_figure(page, &all, "Measured IOPS", "Bars run from the lowest repeat to the highest.");
	page_figure(page, &change, "The difference",
		    "Bars are 95% intervals. One that crosses zero is within the noise.");
	page_table(page, NULL, "llll", "", "Chassis IOPS", "DAE degradation",
		   "Cores per IOPS, N arrays");
	add_model(page, "A", first);
	EACH(contrast, *contrasts)
		if (difference_of(contrast, first))
			add_model(page, contrast->letter, difference_of(contrast, first)->b);
}

bool diff_page_write(struct pool *pool, const struct contrasts *contrasts, const char *path,
		     struct error *err)
{
	struct strings labels = { 0 };
	struct strings changed = { 0 };
	struct strings shown = { 0 };

	strings_addf(pool, &labels, "A is %s.", contrasts->first_label);
	EACH(contrast, *contrasts)
		strings_addf(pool, &labels, "%s is %s.", contrast->letter, contrast->label);

	struct page *page = page_start(
		pool, path, contrasts->count > 1 ? "Profiles compared" : "Two profiles compared",
		strings_join(pool, &labels, " "));

	EACH(contrast, *contrasts) {
		EACH(difference, contrast->differences)
			page_finding(page, pool_printf(pool, "%s:", difference->name),
				     pool_printf(pool, "%s.",
						 diff_finding(pool, contrast->letter, difference)));
		EACH(change, contrast->changes)
			strings_addf(pool, &changed, "%s: %s", contrast->letter,
				     change_describe(pool, change));
	}
	page_cautions(page, "How the machines differ", &changed);
	EACH(contrast, *contrasts)
		EACH(difference, contrast->differences)
			if (strings_add_once(pool, &shown, difference->name))
				add_workload(page, contrasts, difference->a);
	return page_finish(page, err);
}
