/* One build, worked out in full. */
#include "model/explore/build.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "model/predict/offer.h"

/* A chain's own ceilings add up only if each gets what it can take. */
static void even_out(struct pool *pool, const struct pick *pick, size_t duty, struct prediction *p)
{
	const struct stock *s = &pick->stock;
	const struct lookup at = { HEALTH_WHOLE, pick->layout.items[0].type, duty, END_LIKELY };
	const double iops = stock_iops(s, &pick->layout, at);
	const double high = p->iops_high * iops / p->iops;
	double sum = 0;
	double even = INFINITY;

	EACH(link, pick->layout) {
		const unsigned units =
			stock_chain_units(s, link->length, link == pick->layout.items);
		const double offer = candidate_offer_iops(
			s->candidate, (struct lookup){ HEALTH_WHOLE, link->type, duty, END_LIKELY },
			units);

		sum += offer;
		even = fmin(even, offer / units * s->units);
	}
	EACH(usage, p->resources) {
		if (usage->kind >= RESOURCE_CARD && usage->kind <= RESOURCE_LINK) {
			usage->ceiling_iops *= even / sum;
			usage->least_iops *= even / sum;
		}
	}
	predict_set_load(pool, p, iops);
	if (p->resources.count && p->resources.items[0].utilization > 0)
		p->resources.bottleneck = p->resources.items[0].kind;
	p->iops_low =
		fmin(stock_iops(s, &pick->layout, (struct lookup){ .duty = duty, .end = END_LOW }),
		     iops);
	p->iops_high = high;
	strings_add(pool, &p->assumptions,
		    "every drive gets the same load, so the slowest chain holds back the others");
}

struct prediction build_predict(struct pool *pool, const struct pick *pick, size_t duty)
{
	struct prediction p = stock_predict(pool, &pick->stock, &pick->layout, duty);

	if (pick->stock.is_even && pick->layout.count)
		even_out(pool, pick, duty, &p);
	return p;
}

static void keep_assumptions(struct pool *pool, const struct prediction *p,
			     struct strings *assumptions)
{
	EACH(assumption, p->assumptions)
		if (assumptions && !words_start_with(*assumption, PREDICT_OWN_CARDS))
			strings_add_once(pool, assumptions, *assumption);
}

static struct outcome outcome_of(struct pool *pool, const struct pick *pick, size_t duty,
				 struct strings *assumptions)
{
	struct pool scratch = { 0 };
	const struct prediction p = build_predict(&scratch, pick, duty);
	struct outcome outcome = { p.iops,
				   p.iops_low,
				   p.iops_high,
				   p.bytes_per_s,
				   p.cpu_cores,
				   p.cpu_cores_low,
				   p.cpu_cores_high,
				   INFINITY,
				   stock_iops(&pick->stock, &pick->layout,
					      stock_held(&pick->stock, 0, duty)),
				   p.basis,
				   p.resources };

	COPY_LIST(pool, outcome.resources);
	EACH(chain, p.chains)
		outcome.worst_array_iops =
			fmin(outcome.worst_array_iops,
			     chain->iops_per_array * design_units(&pick->stock.candidate->design));
	keep_assumptions(pool, &p, assumptions);
	pool_free(&scratch);
	return outcome;
}

static const char *conditions_of(const struct question *q)
{
	return (const char *[]){
		"", " at the low end", " degraded", " degraded, at the low end"
	}[q->is_confident + 2 * q->is_degraded];
}

static void judge_latency(struct pool *pool, struct build *build, struct strings *assumptions)
{
	const struct stock *s = &build->pick.stock;
	struct pool scratch = { 0 };
	const struct prediction p = stock_predict_at_load(&scratch, s, &build->pick.layout);
	const char *limit = units_latency(pool, s->question->p99_us);
	double late = 0;

	build->p99_us = p.latency_us[STATISTIC_P99];
	build->p99_basis = p.latency_basis;
	keep_assumptions(pool, &p, assumptions);
	for (size_t i = 0; i < build->units.count; i++)
		late += stock_late_share(s, build->pick.layout.items[i].type, build->units.items[i],
					 !i);
	if (isinf(late))
		strings_addf(pool, &build->violates, "p99: the load fills it%s",
			     conditions_of(s->question));
	else if (late > statistic_tails[STATISTIC_P99] * (1 + CABLING_SLACK))
		strings_addf(pool, &build->violates, "p99: %s of requests take over %s%s",
			     units_percent(pool, 100 * fmin(late, 1)), limit,
			     conditions_of(s->question));
	pool_free(&scratch);
}

static void judge_parts(struct pool *pool, struct build *build)
{
	const struct stock *s = &build->pick.stock;
	const struct question *q = s->question;
	const char *fault = choice_fault(pool, s->candidate, q);
	unsigned fullest = 0;
	unsigned longest = 0;

	for (size_t i = 0; i < build->units.count; i++) {
		fullest = MAX_OF(fullest, build->units.items[i]);
		longest = MAX_OF(longest, build->pick.layout.items[i].length);
	}
	if (fault)
		strings_add(pool, &build->violates, fault);
	else if (q->survive && fullest > stock_safe_units(s))
		strings_addf(pool, &build->violates,
			     "survive: one chain has %u SSDs, and only %u may be lost",
			     fullest * s->candidate->design.unit_drives,
			     stock_safe_units(s) * s->candidate->design.unit_drives);
	if (q->longest && longest > q->longest)
		strings_addf(pool, &build->violates, "max-chain: a chain of %u is over %u", longest,
			     q->longest);
	if (stock_usable_bytes(s) < q->usable_bytes * (1 - CABLING_SLACK))
		strings_addf(pool, &build->violates, "usable: %s, under %s",
			     units_capacity(pool, stock_usable_bytes(s)),
			     units_capacity(pool, q->usable_bytes));
	if (q->budget > 0 && build->pick.cost > q->budget * (1 + CABLING_SLACK))
		strings_addf(pool, &build->violates, "budget: costs %s, over %s",
			     units_whole(pool, build->pick.cost), units_whole(pool, q->budget));
}

static void judge_outcomes(struct pool *pool, struct build *build)
{
	const struct question *q = build->pick.stock.question;
	const struct duty *duties = build->pick.stock.candidate->duties->items;

	EACH(limit, q->cores)
		if (build->outcomes[limit->index].cpu_cores > limit->value * (1 + CABLING_SLACK))
			strings_addf(pool, &build->violates, "cores: %s needs %s, over %g",
				     duties[limit->index].name,
				     units_decimal(pool, build->outcomes[limit->index].cpu_cores),
				     limit->value);
	EACH(target, q->targets)
		if (build->outcomes[target->index].held_iops < target->value * (1 - CABLING_SLACK))
			strings_addf(pool, &build->violates, "target: %s gives %s IOPS%s, under %s",
				     duties[target->index].name,
				     units_whole(pool, build->outcomes[target->index].held_iops),
				     conditions_of(q), units_whole(pool, target->value));
}

struct build build_of(struct pool *pool, const struct pick *pick, struct strings *assumptions)
{
	const struct stock *s = &pick->stock;
	const size_t duties = s->candidate->duties->count;
	struct build build = { *pick, .outcomes = pool_alloc(pool, duties, sizeof(struct outcome)),
			       .p99_us = { NAN, NAN, NAN }, .p99_basis = BASIS_UNKNOWN };
	struct strings lengths = { 0 };

	EACH(link, pick->layout) {
		strings_addf(pool, &lengths, "%u", link->length);
		*APPEND(pool, build.cards) = s->question->cards.items[link->type].name;
		*APPEND(pool, build.units) =
			stock_chain_units(s, link->length, link == pick->layout.items);
	}
	build.name = strings_join(pool, &lengths, ",");
	for (size_t duty = 0; duty < duties; duty++)
		build.outcomes[duty] = outcome_of(pool, pick, duty, assumptions);
	judge_parts(pool, &build);
	judge_outcomes(pool, &build);
	if (s->question->p99_us > 0)
		judge_latency(pool, &build, assumptions);
	return build;
}

const char *build_why_not(struct pool *pool, const struct build *build, const struct build *best)
{
	if (build->violates.count || !best)
		return strings_join(pool, &build->violates, "; ");

	const struct question *q = best->pick.stock.question;
	const double more_cost = build->pick.cost - best->pick.cost;
	const double fewer = 100 * (1 - build->pick.iops / best->pick.iops);

	if (q->qos == QOS_CHEAPEST && more_cost >= 0.5)
		return pool_printf(pool, "costs %s more", units_whole(pool, more_cost));
	if (!q->ssds && !question_spends_all(q) &&
	    stock_ssds(&build->pick.stock) > stock_ssds(&best->pick.stock))
		return pool_printf(
			pool, "takes %s",
			words_count(pool,
				    stock_ssds(&build->pick.stock) - stock_ssds(&best->pick.stock),
				    "more SSD"));
	if (q->qos == QOS_PRIORITY)
		return "no better for its best SSDs";
	if (fewer >= 0.05)
		return pool_printf(pool,
				   q->qos == QOS_UNIFORM && !best->pick.stock.is_even
					   ? "its worst array gives %s less"
					   : "gives %s fewer IOPS",
				   units_percent(pool, fewer));
	return more_cost >= 0.5 ? pool_printf(pool, "costs %s more", units_whole(pool, more_cost))
	       : q->qos == QOS_UNIFORM ? "no better for its worst arrays"
				       : "no better";
}
