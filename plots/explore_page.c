/* An exploration as a page. */
#include "plots/explore_page.h"

#include <math.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "plots/decision.h"
#include "plots/page.h"
#include "plots/usage_sheet.h"

#define MOST_CHAINS_DRAWN 4U
#define MOST_SHELVES_SHOWN 16U

/* Like chains are drawn once. */
static void add_cabling(struct page *page, const struct exploration *e)
{
	const struct build *best = e->best;
	const struct sheet bays = decision_bays(page->pool, e);
	size_t last = 0;

	page_heading(page, "How to cable it");
	for (size_t first = 0; first < best->units.count; first = ++last) {
		while (best->units.count > MOST_CHAINS_DRAWN && last + 1 < best->units.count &&
		       best->units.items[last + 1] == best->units.items[first] &&
		       best->cards.items[last + 1] == best->cards.items[first])
			last++;
		page_chain(page);
		page_box(page, &(struct page_box){
				       .title = last > first ? pool_printf(page->pool,
									   "Cards %zu to %zu, each",
									   first + 1, last + 1)
							     : pool_printf(page->pool, "Card %zu",
									   first + 1),
				       .detail = best->cards.items[first] });
		EACH(shelf, e->shelves)
			if (shelf->chain == first)
				page_box(page,
					 &(struct page_box){
						 .title = pool_printf(page->pool, "Position %u",
								      shelf->position),
						 .detail = words_count(page->pool,
								       shelf->groups.count, "SSD"),
						 .marked = true });
	}
	page_subheading(page, "Which bay belongs to which array");
	if (e->question.survive)
		page_paragraph(
			page,
			"A dead enclosure cuts off those behind it, and a dead card its whole "
			"chain. No chain holds more of an array than the array can lose.");
	page_sheet(page, e->shelves.count > MOST_SHELVES_SHOWN ? "Each enclosure" : NULL, &bays);
}

static void add_decision(struct page *page, const struct exploration *e)
{
	struct pool *pool = page->pool;
	const struct build *best = e->best;
	const struct sheet limits = decision_limits(pool, e);
	const struct sheet parts = decision_parts(pool, e);

	if (!isnan(best->pick.cost))
		page_tile(page, "Cost", units_whole(pool, best->pick.cost), "at your prices");
	if (!isnan(stock_usable_bytes(&e->stock)))
		page_tile(page, "Usable capacity",
			  units_capacity(pool, stock_usable_bytes(&e->stock)), "derived");
	page_tile(page, "IOPS", units_iops(pool, best->outcomes[0].iops),
		  basis_names[best->outcomes[0].basis]);
	if (best->p99_us.value > 0)
		page_tile(page,
			  pool_printf(pool, "p99 at %s IOPS",
				      units_iops(pool, question_load_iops(&e->question))),
			  units_latency(pool, best->p99_us.value), basis_names[best->p99_basis]);
	if (limits.cells.count > strlen(limits.columns))
		page_heading(page, "What was asked");
	page_sheet(page, NULL, &limits);
	page_heading(page, "What to buy");
	page_sheet(page, NULL, &parts);
	add_cabling(page, e);
	page_heading(page, "What holds it back");
	page_paragraph(page, e->question.p99_us > 0 ? "The load on each part, at the target."
						    : "The load on each part, flat out.");
	usage_draw(page, &e->answer);
}

/* IOPS against the rank in the table or, for `by_cores`, against the cores. */
static void add_space(struct page *page, const struct exploration *e, size_t workload,
		      bool by_cores)
{
	const char *name = e->duties.items[workload].name;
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
		if (!by_cores && e->baseline.pick.stock.enclosures <= EXPLORE_LONGEST_BASELINE)
			plot_add(&plot, baseline, x, e->baseline.outcomes[workload].iops);
	}
	page_figure(page, &plot, pool_printf(page->pool, by_cores ? "%s against CPU" : "%s", name),
		    by_cores ? "Predictions, not measurements."
			     : "Predictions, not measurements. Bars are likely ranges.");
}

static void add_table(struct page *page, const char *title, struct sheet sheet)
{
	if (sheet.cells.count > strlen(sheet.columns))
		page_subheading(page, title);
	page_sheet(page, NULL, &sheet);
}

bool explore_page_write(struct pool *pool, const struct exploration *e,
			const struct strings *caveats, const char *path, struct error *err)
{
	const struct card_type *card = e->question.cards.items;
	struct page *page = page_start(
		pool, path,
		e->best ? pool_printf(pool, "A build of %u SSDs", stock_ssds(&e->stock))
			: "No build meets the limits",
		pool_printf(pool, "Predicted from \"%s\": %s. Goal: %s.", card->name,
			    rig_describe(pool, &card->profile->rig), qos_names[e->question.qos]));
	const struct strings remarks = decision_remarks(pool, e);
	const struct sheet front = decision_builds(pool, &e->pareto, false);

	page_finding(page, "", decision_sentence(pool, e));
	page_paragraph(page, strings_join(pool, &remarks, " "));
	if (e->best)
		add_decision(page, e);
	page_heading(page, e->best ? "The runners-up" : "The nearest misses");
	add_table(page, "Each other level at its best", decision_builds(pool, &e->rivals, true));
	add_table(page,
		  pool_printf(pool, "Ways to cable %u SSDs as %s, under %s", stock_ssds(&e->stock),
			      e->stock.candidate->name, e->duties.items[0].name),
		  decision_builds(pool, &e->builds, false));
	add_table(page, "Their protection and lifetime", decision_protection(pool, e));
	for (size_t duty = 0;
	     e->builds.count > 1 && duty < (e->question.targets.count ? 1 : e->duties.count);
	     duty++) {
		add_space(page, e, duty, false);
		add_space(page, e, duty, true);
	}
	if (e->pareto.count > 1)
		page_sheet(page,
			   e->pareto_is_whole
				   ? "The Pareto front of IOPS, cores and cost"
				   : "The Pareto front among the builds that were looked at",
			   &front);
	page_notes(page, &e->assumptions, caveats);
	return page_finish(page, err);
}
