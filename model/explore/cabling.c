/* The best ways to cable a stock. */
#include "model/explore/cabling.h"

#include <math.h>

#include "model/predict/offer.h"

/* What a chain's latency and any one search cost, in steps of the search. */
#define STEPS_FOR_LATENCY 1000
#define STEPS_TO_START 200
/* A measured chain may give its arrays a little more than a shorter one did. */
#define SUPERLINEAR 1.1
/* Among even layouts of one cost, so high a power prefers the one whose fullest chain has the most
 * room. */
#define ROOMINESS 8

struct tables {
	struct pool *pool;
	const struct stock *stock;
	const struct question *q;
	struct search search;
	struct effort *effort;
};

/* One kind of chain. */
struct cell {
	unsigned type;
	unsigned units;
	bool is_first;
};

static struct figures new_figures(const struct tables *t)
{
	const size_t kinds = (size_t)t->search.longest * t->search.types;
	double *both = pool_alloc(t->pool, 2 * kinds, sizeof(double));

	return (struct figures){ both, both + kinds };
}

/* Of each chain that is not barred. `limit` goes to `figure` as it is. */
static struct figures tabulate(const struct tables *t,
			       double (*figure)(const struct tables *, struct cell,
						const struct workload_limit *),
			       const struct workload_limit *limit)
{
	const struct figures figures = new_figures(t);

	for (unsigned at = 0; at < t->search.longest * t->search.types; at++) {
		const unsigned type = at % t->search.types;
		const unsigned length = at / t->search.types + 1;

		if (t->search.barred.first[at] == 0)
			figures.first[at] = figure(
				t,
				(struct cell){ type, stock_chain_units(t->stock, length, true),
					       true },
				limit);
		if (t->search.barred.other[at] == 0)
			figures.other[at] = figure(
				t,
				(struct cell){ type, stock_chain_units(t->stock, length, false),
					       false },
				limit);
	}
	return figures;
}

static double units_of(const struct tables *t, struct cell cell, const struct workload_limit *limit)
{
	(void)t;
	(void)limit;
	return cell.units;
}

static double price_of(const struct tables *t, struct cell cell, const struct workload_limit *limit)
{
	(void)limit;
	return t->q->cards.items[cell.type].price;
}

/* Of the goal's duty, or as a target holds it. */
static double offer_of(const struct tables *t, struct cell cell,
		       const struct workload_limit *target)
{
	return candidate_offer_iops(
		t->stock->candidate,
		target ? stock_held(t->stock, cell.type, target->index)
		       : (struct lookup){ .type = cell.type, .end = END_LIKELY },
		cell.units);
}

static double crowding_of(const struct tables *t, struct cell cell,
			  const struct workload_limit *limit)
{
	return -pow(cell.units / offer_of(t, cell, limit), ROOMINESS);
}

/* These sum to less than 0 if what the cards share cannot carry the target. */
static double room_of(const struct tables *t, struct cell cell, const struct workload_limit *target)
{
	const double shared_iops = candidate_shared_iops(
		t->stock->candidate, stock_held(t->stock, cell.type, target->index),
		t->stock->units, cell.units == t->stock->units);

	return offer_of(t, cell, target) * (1 - target->value * (1 - CABLING_SLACK) / shared_iops);
}

/*
 * A host that is full before it takes so many cores meets the limit in any build. An even build
 * meets it if any one chain holds it back enough.
 */
static double cores_of(const struct tables *t, struct cell cell, const struct workload_limit *limit)
{
	const struct stock *s = t->stock;
	const struct lookup at = { HEALTH_WHOLE, cell.type, limit->index, END_LIKELY };
	const struct workload_model *model = candidate_model(s->candidate, at, 0);
	const double iops = fmax(offer_iops_on_cores(model, limit->value, s->units), 1);

	if (s->is_even)
		return stock_even_iops(s, at, cell.units) <= iops * (1 + CABLING_SLACK);
	if (candidate_shared_iops(s->candidate, at, s->units, cell.units == s->units) <=
	    iops * (1 + CABLING_SLACK))
		return 0;
	return candidate_offer_iops(s->candidate, at, cell.units) *
	       offer_cores(model, iops, s->units, END_LIKELY) / iops;
}

static bool is_barred(const struct tables *t, struct cell cell)
{
	if (cell.units > t->stock->units ||
	    (t->q->survive && cell.units > stock_safe_units(t->stock)))
		return true;
	EACH(target, t->q->targets)
		if (t->stock->is_even &&
		    stock_even_iops(t->stock, stock_held(t->stock, cell.type, target->index),
				    cell.units) < target->value * (1 - CABLING_SLACK))
			return true;
	return false;
}

/* Whether the chains that are left could hold all the enclosures. */
static bool keep_longest(struct tables *t)
{
	struct search *s = &t->search;
	unsigned longest = 0;

	for (unsigned at = 0; at < s->longest * s->types; at++)
		longest = s->barred.first[at] == 0 || s->barred.other[at] == 0 ? at / s->types + 1
									       : longest;
	s->longest = longest;
	return longest * s->slots >= s->enclosures;
}

/* Under an even load, a chain that is far too slow stays so when it grows. */
static bool bar_chains(struct tables *t)
{
	struct search *s = &t->search;

	s->barred = new_figures(t);
	for (unsigned at = 0; at < s->longest * s->types; at++) {
		const unsigned length = at / s->types + 1;
		const bool is_hopeless = length > 2 && s->barred.first[at - s->types] > 0 &&
					 s->barred.first[at - 2 * s->types] > 0;

		s->barred.first[at] =
			is_hopeless ||
			is_barred(t,
				  (struct cell){ at % s->types,
						 stock_chain_units(t->stock, length, true), true });
		s->barred.other[at] =
			is_hopeless ||
			is_barred(t, (struct cell){ at % s->types,
						    stock_chain_units(t->stock, length, false),
						    false });
	}
	return keep_longest(t);
}

/* A chain that is too late by itself is barred, with all longer ones. Some chain has a fair share
 * of the enclosures, so those come first. */
static bool add_lateness(struct tables *t)
{
	struct search *s = &t->search;
	const double allowed = statistic_tails[STATISTIC_P99];
	const unsigned fair = (s->enclosures + s->slots - 1) / s->slots;
	const struct figures late = new_figures(t);

	for (unsigned i = 0; i < s->longest; i++) {
		const unsigned length = i + fair <= s->longest ? i + fair : s->longest - i;
		bool has_first = false;

		for (unsigned type = 0, at = (length - 1) * s->types; type < s->types;
		     type++, at++) {
			const bool is_past = length > fair && late.first[at - s->types] > allowed;

			for (unsigned is_first = 0; is_first < 2; is_first++) {
				double *barred =
					&(is_first ? s->barred.first : s->barred.other)[at];
				double *share = &(is_first ? late.first : late.other)[at];

				if (*barred > 0 || (is_first && length < fair))
					continue;
				t->effort->steps -= is_past ? 0 : STEPS_FOR_LATENCY;
				*share = is_past ? 1
						 : fmin(stock_late_share(
								t->stock, type,
								stock_chain_units(t->stock, length,
										  is_first),
								is_first),
							1);
				*barred = *share > allowed;
			}
			has_first = has_first || s->barred.first[at] == 0;
		}
		if (!i && !has_first)
			return false;
	}
	*APPEND(t->pool, s->demands) = (struct demand){ late, -1, -allowed };
	return keep_longest(t);
}

static void add_demands(struct tables *t)
{
	const struct question *q = t->q;
	struct search *s = &t->search;

	if (q->budget > 0)
		*APPEND(t->pool, s->demands) =
			(struct demand){ tabulate(t, price_of, NULL), -1,
					 stock_cost(t->stock, &(struct layout){ 0 }) - q->budget };
	EACH(limit, q->cores)
		*APPEND(t->pool, s->demands) =
			t->stock->is_even ? (struct demand){ tabulate(t, cores_of, limit), 1, 1 }
					  : (struct demand){ tabulate(t, cores_of, limit), -1,
							     -limit->value };
	for (size_t i = 0; !t->stock->is_even && i < q->targets.count; i++) {
		const struct figures room = tabulate(t, room_of, &q->targets.items[i]);
		bool is_ever_short = false;

		*APPEND(t->pool, s->demands) =
			(struct demand){ tabulate(t, offer_of, &q->targets.items[i]), 1,
					 q->targets.items[i].value };
		for (unsigned at = 0; at < s->longest * s->types; at++)
			is_ever_short = is_ever_short || fmin(room.first[at], room.other[at]) < 0;
		if (is_ever_short)
			*APPEND(t->pool, s->demands) = (struct demand){ room, 1, 0 };
	}
}

static void set_goal(struct tables *t)
{
	const enum qos qos = t->q->qos;
	struct search *s = &t->search;

	s->arrays = tabulate(t, units_of, NULL);
	s->iops = tabulate(t, qos == QOS_CHEAPEST && t->stock->is_even ? crowding_of : offer_of,
			   NULL);
	s->goal = qos == QOS_CHEAPEST			    ? GOAL_SUM
		  : qos == QOS_UNIFORM || t->stock->is_even ? GOAL_EVEN
		  : qos == QOS_PRIORITY			    ? GOAL_BEST_ARRAYS
							    : GOAL_SUM;
	s->sum = qos == QOS_CHEAPEST ? (struct demand){ tabulate(t, price_of, NULL), -1, 0 }
				     : (struct demand){ s->iops, 1, 0 };
	s->best_arrays =
		ceil((double)t->q->priority_ssds / t->stock->candidate->design.unit_drives);
}

/* To the search, each of several equal chains is one enclosure. */
struct layouts cabling_best(struct pool *pool, const struct stock *stock, unsigned longest,
			    size_t wanted, struct effort *effort)
{
	const struct question *q = stock->question;
	const unsigned enclosures = stock->equal_chains ? stock->equal_chains : stock->enclosures;
	struct pool scratch = { 0 };
	struct layouts layouts = { 0 };
	struct tables t = { &scratch,
			    stock,
			    q,
			    { enclosures, MIN_OF(q->slots, enclosures), (unsigned)q->cards.count,
			      .longest = stock->equal_chains ? 1 : MIN_OF(longest, enclosures),
			      .wanted = wanted },
			    effort };

	effort->steps -= STEPS_TO_START;
	if (stock->enclosures <= longest * t.search.slots && bar_chains(&t) &&
	    (q->p99_us == 0 || add_lateness(&t))) {
		add_demands(&t);
		set_goal(&t);
		layouts = search_best(pool, &t.search);
		effort->steps -= t.search.steps;
		effort->gave_up = effort->gave_up || t.search.gave_up;
	}
	EACH(layout, layouts)
		EACH(link, *layout)
			link->length *= stock->enclosures / enclosures;
	pool_free(&scratch);
	return layouts;
}

double cabling_bound_iops(const struct stock *s, struct lookup at)
{
	const unsigned chains =
		s->equal_chains ? s->equal_chains : MIN_OF(s->question->slots, s->enclosures);
	const unsigned units = s->is_even ? (s->units + chains - 1) / chains : 1;
	double iops = 0;

	for (at.type = 0; at.type < s->candidate->types; at.type++)
		iops = fmax(iops,
			    fmin(candidate_offer_iops(s->candidate, at, units) / units * s->units,
				 fmax(candidate_shared_iops(s->candidate, at, s->units, false),
				      candidate_shared_iops(s->candidate, at, s->units, true))));
	return SUPERLINEAR * iops;
}
