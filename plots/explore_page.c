/* An exploration as a page. */
#include "plots/explore_page.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "plots/page.h"
#include "plots/usage_sheet.h"

const char *explore_build_name(struct pool *pool, const struct question *question,
			       const struct build *build)
{
	struct strings chains = { 0 };

	if (question->cards.count == 1)
		return build->name;
	for (size_t i = 0; i < build->layout.count; i++)
		strings_addf(pool, &chains, "%u on %s", build->layout.items[i].length,
			     build->cards.items[i]);
	return strings_join(pool, &chains, ", ");
}

const char *explore_finding(struct pool *pool, const struct question *question,
			    const struct exploration *e)
{
	if (!e->best)
		return pool_printf(pool, "No architecture %s the limits. %s%s",
				   e->exhaustive ? "meets" : "was found that meets",
				   e->relax.count ? "One would if you "
						  : "Relaxing one limit alone does not help",
				   strings_join(pool, &e->relax, ", or "));

	const struct outcome *best = e->best->outcomes;

	return pool_printf(
		pool, "%s gives %s %s IOPS (%s; likely %s to %s), %s times one daisy chain%s",
		explore_build_name(pool, question, e->best), units_whole(pool, best->iops),
		e->workloads.items[0], basis_names[best->basis], units_iops(pool, best->iops_low),
		units_iops(pool, best->iops_high),
		units_decimal(pool, best->iops / e->baseline.outcomes[0].iops),
		isnan(e->best->cost)
			? ""
			: pool_printf(pool, ", and costs %s", units_whole(pool, e->best->cost)));
}

static void add_cabling(struct page *page, const struct question *question,
			const struct build *build)
{
	const struct rig *rig = &question->cards.items[0].profile->rig;

	page_heading(page, "How to cable it");
	for (size_t i = 0; i < build->layout.count; i++) {
		unsigned left = build->arrays.items[i];

		page_chain(page);
		page_box(page,
			 &(struct page_box){ .title = pool_printf(page->pool, "Card %zu", i + 1),
					     .detail = build->cards.items[i] });
		for (unsigned position = 0; left; position++) {
			const unsigned here = MIN_OF(left, rig->arrays_per_enclosure);

			page_box(page,
				 &(struct page_box){
					 .title = pool_printf(page->pool, "Position %u", position),
					 .detail = words_count(page->pool,
							       (size_t)here * rig->disks_per_array,
							       "SSD"),
					 .marked = true });
			left -= here;
		}
	}
}

/* IOPS against the rank in the table or, for `by_cores`, against the cores. */
static void add_space(struct page *page, const struct exploration *e, size_t workload,
		      bool by_cores)
{
	const char *name = e->workloads.items[workload];
	struct plot plot = { .pool = page->pool,
			     .name = pool_printf(page->pool, "%s-%s", words_slug(page->pool, name),
						 by_cores ? "cores" : "space"),
			     .x_label =
				     by_cores ? "CPU (cores)" : "Architecture, by its rank below",
			     .y_label = "IOPS",
			     .x_is_count = !by_cores };
	struct plot_series *feasible = plot_series(&plot, "feasible", PLOT_MEASURED, PLOT_BLUE);
	struct plot_series *rejected = plot_series(&plot, "rejected", PLOT_MEASURED, PLOT_GREY);
	struct plot_series *best = plot_series(&plot, "best", PLOT_MEASURED, PLOT_VERMILION);
	struct plot_series *baseline =
		plot_series(&plot, "daisy chain", PLOT_EXTRAPOLATED, PLOT_GREY);

	EACH(build, e->builds) {
		const struct outcome *outcome = &build->outcomes[workload];
		const double x =
			by_cores ? outcome->cpu_cores : (double)(build - e->builds.items + 1);

		if (isnan(x))
			return;
		plot_add_range(&plot,
			       build == e->best	       ? best
			       : build->violates.count ? rejected
						       : feasible,
			       (struct plot_row){ x, outcome->iops,
						  by_cores ? NAN : outcome->iops_low,
						  by_cores ? NAN : outcome->iops_high });
		if (!by_cores)
			plot_add(&plot, baseline, x, e->baseline.outcomes[workload].iops);
	}
	page_figure(page, &plot, pool_printf(page->pool, by_cores ? "%s against CPU" : "%s", name),
		    by_cores ? "Predictions, not measurements."
			     : "Predictions, not measurements. Bars are likely ranges.");
}

struct sheet explore_sheet(struct pool *pool, const struct question *question,
			   const struct builds *builds)
{
	struct sheet sheet = sheet_start(pool, "rlrrrrlll", "", "Chains", "IOPS", "Worst array",
					 "Cores", "Cost", "Bottleneck", "Basis", "Fails because");

	EACH(build, *builds)
		sheet_row(&sheet, units_whole(pool, (double)(build - builds->items + 1)),
			  explore_build_name(pool, question, build),
			  units_whole(pool, build->outcomes[0].iops),
			  units_whole(pool, build->outcomes[0].worst_array_iops),
			  units_decimal(pool, build->outcomes[0].cpu_cores),
			  units_whole(pool, build->cost),
			  resource_names[build->outcomes[0].resources.bottleneck],
			  basis_names[build->outcomes[0].basis],
			  strings_join(pool, &build->violates, "; "));
	return sheet;
}

struct sheet explore_protection_sheet(struct pool *pool, const struct question *question,
				      const struct exploration *e)
{
	struct sheet sheet =
		sheet_start(pool, "lrrr", "Chains", "Yearly loss (assumed)",
			    "Offline if a card fails (derived)", "Years of flash (assumed)");

	EACH(build, e->builds)
		if (e->has_protection)
			sheet_row(&sheet, explore_build_name(pool, question, build),
				  units_chance(pool, build->protection.yearly_loss),
				  units_percent(pool, 100 * build->protection.share_behind_a_card),
				  units_decimal(pool, build->protection.lifetime_years));
	return sheet;
}

bool explore_page_write(struct pool *pool, const struct question *question,
			const struct exploration *e, const struct strings *caveats,
			const char *path, struct error *err)
{
	struct page *page = page_start(
		pool, path, pool_printf(pool, "How to cable %u SSDs", e->ssds),
		pool_printf(pool, "From \"%s\": %s. Goal: %s.", question->cards.items[0].name,
			    rig_describe(pool, &question->cards.items[0].profile->rig),
			    qos_names[question->qos]));
	const struct sheet ranked = explore_sheet(pool, question, &e->builds);
	const struct sheet front = explore_sheet(pool, question, &e->pareto);
	const struct sheet protection = explore_protection_sheet(pool, question, e);

	page_finding(page, e->best ? "Best:" : "",
		     pool_printf(pool, "%s.", explore_finding(pool, question, e)));
	page_notes(page, &e->assumptions, caveats);
	page_tile(page, "Architectures", units_count(pool, e->count), "counted");
	page_tile(page, "Enclosures", units_whole(pool, e->enclosures),
		  words_count(pool, e->arrays, "array"));
	page_tile(page, "Usable capacity", units_bytes(pool, e->usable_bytes), "derived");
	if (e->best) {
		add_cabling(page, question, e->best);
		page_heading(page, "What holds it back");
		page_paragraph(page, pool_printf(pool, "The bottleneck is %s.",
						 usage_finding(pool, &e->answer.resources)));
		usage_draw(page, &e->answer);
	}
	page_heading(page, "The design space");
	for (size_t w = 0; w < e->workloads.count; w++) {
		add_space(page, e, w, false);
		add_space(page, e, w, true);
	}
	page_subheading(page, pool_printf(pool, "The best %zu, under %s", e->builds.count,
					  e->workloads.items[0]));
	page_sheet(page, NULL, &ranked);
	if (e->has_protection)
		page_subheading(page, "Their protection and lifetime");
	page_sheet(page, NULL, &protection);
	if (e->pareto.count) {
		page_subheading(page,
				e->pareto_is_whole
					? "The Pareto front of IOPS, cores and cost"
					: "The Pareto front among the builds that were looked at");
		page_sheet(page, NULL, &front);
	}
	return page_finish(page, err);
}
