/* An exploration as a decision. */
#include "plots/decision.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "plots/finding.h"
#include "plots/usage_sheet.h"

const char *decision_chains(struct pool *pool, const struct build *build)
{
	struct strings chains = { 0 };

	if (build->pick.stock.question->cards.count == 1)
		return build->name;
	for (size_t i = 0, same = 1; i < build->cards.count; i++, same++) {
		const struct link *link = &build->pick.layout.items[i];

		if (i + 1 < build->cards.count && link[1].length == link->length &&
		    link[1].type == link->type)
			continue;
		strings_addf(pool, &chains, "%s%u on %s",
			     same > 1 ? pool_printf(pool, "%zu x ", same) : "", link->length,
			     build->cards.items[i]);
		same = 0;
	}
	return strings_join(pool, &chains, ", ");
}

enum basis decision_level_basis(const struct build *build)
{
	return build->pick.stock.candidate->design.is_measured ? BASIS_MEASURED : BASIS_DERIVED;
}

static const char *level_of(struct pool *pool, const struct build *build)
{
	return finding_with_basis(pool, build->pick.stock.candidate->name,
				  decision_level_basis(build));
}

const char *decision_sentence(struct pool *pool, const struct exploration *e)
{
	if (!e->best)
		return pool_printf(pool, "No architecture %s the limits. %s%s.",
				   e->exhaustive ? "meets" : "was found that meets",
				   e->remedies.smallest
					   ? "The smallest change that would let one pass: "
					   : "No change of one limit, or of all the figures, would "
					     "let one pass",
				   e->remedies.smallest ? e->remedies.smallest : "");

	const struct stock *s = &e->stock;
	const struct outcome *best = e->best->outcomes;

	return pool_printf(
		pool,
		"Buy %s in %s, as %s, in %s %s%s: that gives %s IOPS of %s (%s; likely %s to "
		"%s)%s.",
		words_count(pool, stock_ssds(s), "SSD"),
		words_count(pool, s->enclosures, "enclosure"), level_of(pool, e->best),
		e->best->cards.count > 1 ? "chains of" : "a chain of",
		decision_chains(pool, e->best),
		isnan(e->best->pick.cost)
			? ""
			: pool_printf(pool, ", for %s", units_whole(pool, e->best->pick.cost)),
		units_whole(pool, best->iops), e->duties.items[0].name, basis_names[best->basis],
		units_iops(pool, best->iops_low), units_iops(pool, best->iops_high),
		isnan(stock_usable_bytes(s))
			? ""
			: pool_printf(pool, " and %s usable",
				      units_capacity(pool, stock_usable_bytes(s))));
}

static const char *price_of_surviving(struct pool *pool, const struct exploration *e)
{
	const struct pick *exposed = &e->exposed->pick;

	return pool_printf(
		pool,
		"If it need not survive the loss of one %s, the answer is %s as %s%s, with %s IOPS "
		"and %.0f%% of its flash usable. This build has %s and %.0f%%.",
		domain_names[e->question.survive],
		words_count(pool, stock_ssds(&exposed->stock), "SSD"),
		exposed->stock.candidate->name,
		isnan(exposed->cost)
			? ""
			: pool_printf(pool, " for %s", units_whole(pool, exposed->cost)),
		units_iops(pool, e->exposed->outcomes[0].iops),
		100 * design_data_drives(&exposed->stock.candidate->design) /
			exposed->stock.candidate->design.array.disks,
		units_iops(pool, e->best->outcomes[0].iops),
		100 * design_data_drives(&e->stock.candidate->design) /
			e->stock.candidate->design.array.disks);
}

struct strings decision_remarks(struct pool *pool, const struct exploration *e)
{
	const struct outcome *chained = e->baseline.outcomes;
	struct strings remarks = { 0 };

	if (e->remedies.texts.count > 1)
		strings_addf(pool, &remarks, "One would pass if you %s.",
			     strings_join(pool, &e->remedies.texts, ", or "));
	if (!e->best)
		return remarks;
	if (e->found_the_load)
		strings_addf(pool, &remarks,
			     "The most that arrives at random within that p99 is %s IOPS (%s).",
			     units_whole(pool, question_load_iops(&e->question)),
			     basis_names[e->best->p99_basis]);
	strings_addf(pool, &remarks, "The bottleneck is %s.",
		     usage_finding(pool, &e->answer.resources));
	if (e->answer.resources.bottleneck != e->best->outcomes[0].resources.bottleneck &&
	    isfinite(e->answer.most_iops.value))
		strings_addf(pool, &remarks,
			     "That is under random arrivals. At the profile's queue depth, as in "
			     "the IOPS above, it is the %s.",
			     resource_names[e->best->outcomes[0].resources.bottleneck]);
	if (e->best->outcomes[0].iops_low < question_load_iops(&e->question) &&
	    !e->question.is_confident)
		strings_add(pool, &remarks,
			    "The low end of that range misses the target; --confident holds it to "
			    "that.");
	if (e->exposed)
		strings_add(pool, &remarks, price_of_surviving(pool, e));
	if (e->baseline.pick.stock.enclosures <= EXPLORE_LONGEST_BASELINE &&
	    e->best->cards.count > 1 && !e->question.survive)
		strings_addf(pool, &remarks,
			     "That is %s times one daisy chain, which gives %s IOPS (%s).",
			     units_decimal(pool, e->best->outcomes[0].iops / chained->iops),
			     units_whole(pool, chained->iops), basis_names[chained->basis]);
	return remarks;
}

static void add_survival(struct pool *pool, const struct exploration *e, struct sheet *sheet)
{
	const struct question *q = &e->question;
	const char *derived = basis_names[BASIS_DERIVED];

	if (q->survive)
		sheet_row(sheet, "Survives",
			  pool_printf(pool, "any one %s", domain_names[q->survive]),
			  "any one whole chain", derived);
	if (q->survive_drives)
		sheet_row(sheet, "Survives", words_count(pool, q->survive_drives, "drive"),
			  words_count(pool, e->stock.candidate->design.spare_drives, "drive"),
			  derived);
}

struct sheet decision_limits(struct pool *pool, const struct exploration *e)
{
	const struct question *q = &e->question;
	const struct build *best = e->best;
	struct sheet sheet = sheet_start(pool, "lrrl", "Limit", "Asked", "This build", "Basis");

	if (!best)
		return sheet;
	if (q->usable_bytes > 0)
		sheet_row(&sheet, "Usable capacity", units_capacity(pool, q->usable_bytes),
			  units_capacity(pool, stock_usable_bytes(&e->stock)),
			  basis_names[BASIS_DERIVED]);
	EACH(target, q->targets)
		sheet_row(&sheet,
			  pool_printf(pool, "IOPS of %s%s%s", e->duties.items[target->index].name,
				      q->is_degraded ? ", degraded" : "",
				      q->is_confident ? ", low end" : ""),
			  units_whole(pool, target->value),
			  units_whole(pool, best->outcomes[target->index].held_iops),
			  basis_names[q->is_degraded ? BASIS_ASSUMED
						     : best->outcomes[target->index].basis]);
	if (q->p99_us > 0)
		sheet_row(&sheet,
			  q->is_degraded ? "p99 at that load, before a failure"
					 : "p99 at that load",
			  units_latency(pool, q->p99_us), units_latency(pool, best->p99_us.value),
			  basis_names[best->p99_basis]);
	EACH(limit, q->cores)
		sheet_row(&sheet,
			  pool_printf(pool, "Cores for %s", e->duties.items[limit->index].name),
			  units_decimal(pool, limit->value),
			  units_decimal(pool, best->outcomes[limit->index].cpu_cores),
			  basis_names[best->outcomes[limit->index].basis]);
	add_survival(pool, e, &sheet);
	if (q->budget > 0)
		sheet_row(&sheet, "Cost", units_whole(pool, q->budget),
			  units_whole(pool, best->pick.cost), "your prices");
	return sheet;
}

struct purchases decision_purchases(struct pool *pool, const struct build *build)
{
	const struct stock *s = &build->pick.stock;
	const struct question *q = s->question;
	const struct rig *rig = &q->cards.items[0].profile->rig;
	struct purchases purchases = { 0 };

	*APPEND(pool, purchases) =
		(struct purchase){ isnan(q->ssd_bytes)
					   ? "SSD"
					   : pool_printf(pool, "SSD of %s",
							 units_capacity(pool, q->ssd_bytes)),
				   stock_ssds(s), q->ssd_price };
	*APPEND(pool, purchases) =
		(struct purchase){ pool_printf(pool, "Enclosure of %u bays",
					       rig->arrays_per_enclosure * rig->disks_per_array),
				   s->enclosures, q->enclosure_price };
	EACH(card, q->cards) {
		double count = 0;

		EACH(link, build->pick.layout)
			count += &q->cards.items[link->type] == card;
		if (count > 0)
			*APPEND(pool, purchases) =
				(struct purchase){ pool_printf(pool, "Card as in \"%s\"",
							       card->name),
						   count, card->price };
	}
	return purchases;
}

struct sheet decision_parts(struct pool *pool, const struct exploration *e)
{
	const struct purchases purchases =
		e->best ? decision_purchases(pool, e->best) : (struct purchases){ 0 };
	struct sheet sheet = sheet_start(pool, "lrrr", "Part", "Count", "Each", "Cost");

	EACH(part, purchases)
		sheet_row(&sheet, part->name, units_whole(pool, part->count),
			  units_whole(pool, part->price),
			  units_whole(pool, part->count * part->price));
	if (e->best && !isnan(e->best->pick.cost))
		sheet_row(&sheet, "Total", "", "", units_whole(pool, e->best->pick.cost));
	return sheet_prune(&sheet);
}

/* Arrays that each stay in an enclosure need only a line for each chain. */
struct sheet decision_bays(struct pool *pool, const struct exploration *e)
{
	const struct design *design = &e->stock.candidate->design;
	const bool is_spread = design_units(design) > 1;
	struct sheet sheet = sheet_start(pool, "rlrrl", "Card", "Type",
					 is_spread ? "Position" : "Enclosures", "SSDs", "Holds");

	EACH(shelf, e->shelves) {
		const unsigned units = e->best->units.items[shelf->chain];
		const unsigned first = shelf->groups.items[0] + 1;

		if (is_spread || !shelf->position)
			sheet_row(
				&sheet, units_whole(pool, shelf->chain + 1),
				e->question.cards.count > 1 ? e->best->cards.items[shelf->chain]
							    : "",
				units_whole(
					pool,
					is_spread
						? shelf->position
						: e->best->pick.layout.items[shelf->chain].length),
				units_whole(pool, is_spread ? (double)shelf->groups.count
							    : units * design->unit_drives),
				is_spread ? bays_describe(pool, design, shelf)
				: units > 1
					? pool_printf(pool, "%ss %u-%u", design_group_noun(design),
						      first, first + units - 1)
					: pool_printf(pool, "%s %u", design_group_noun(design),
						      first));
	}
	return sheet_prune(&sheet);
}

struct sheet decision_builds(struct pool *pool, const struct builds *builds, bool with_levels)
{
	struct sheet sheet = sheet_start(pool, "rlrlrrrrrlll", "", "Level", "SSDs", "Chains",
					 "IOPS", "Worst array", "p99", "Cores", "Cost",
					 "Bottleneck", "Basis", "Why not");

	EACH(build, *builds) {
		const struct outcome *outcome = build->outcomes;

		sheet_row(&sheet,
			  with_levels ? "" : units_whole(pool, (double)(build - builds->items + 1)),
			  with_levels ? level_of(pool, build) : "",
			  with_levels ? units_whole(pool, stock_ssds(&build->pick.stock)) : "",
			  decision_chains(pool, build), units_whole(pool, outcome->iops),
			  build->pick.stock.is_even || with_levels
				  ? ""
				  : units_whole(pool, outcome->worst_array_iops),
			  units_latency(pool, build->p99_us.value),
			  units_decimal(pool, outcome->cpu_cores),
			  units_whole(pool, build->pick.cost),
			  resource_names[outcome->resources.bottleneck],
			  basis_names[outcome->basis],
			  build->lost_because ? build->lost_because : "");
	}
	return sheet_prune(&sheet);
}

struct sheet decision_protection(struct pool *pool, const struct exploration *e)
{
	struct sheet sheet =
		sheet_start(pool, "llrrr", "Level", "Chains", "Yearly loss (assumed)",
			    "Offline if a card fails (derived)", "Years of flash (assumed)");

	for (size_t i = 0; e->has_protection && i < e->builds.count + e->rivals.count; i++) {
		const struct build *build = i < e->builds.count
						    ? &e->builds.items[i]
						    : &e->rivals.items[i - e->builds.count];

		sheet_row(&sheet, e->rivals.count ? build->pick.stock.candidate->name : "",
			  decision_chains(pool, build),
			  units_chance(pool, build->protection.yearly_loss),
			  units_percent(pool, 100 * build->protection.share_behind_a_card),
			  units_decimal(pool, build->protection.lifetime_years));
	}
	return sheet_prune(&sheet);
}
