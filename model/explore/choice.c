/* The best of all designs, sizes and cablings. */
#include "model/explore/choice.h"

#include <math.h>

#include "base/words.h"

/* Of a build whose size is not given, unless its capacity takes more. */
#define LONGEST_CHAIN 8U
#define MOST_SIZED_ENCLOSURES 128U
#define MOST_SIZED_ARRAYS 2048U
/* So many times the least enclosures leave room for equal chains, and for more IOPS. */
#define ROOM 2U

struct pick pick_of(const struct stock *s, struct layout layout)
{
	struct lookup at = { .end = END_LIKELY };
	struct pick pick = { *s, layout, stock_cost(s, &layout), stock_iops(s, &layout, at) };

	for (size_t i = 0; s->question->qos == QOS_UNIFORM && !s->is_even && i < layout.count;
	     i++) {
		at.type = layout.items[i].type;
		pick.iops = fmin(
			pick.iops,
			stock_even_iops(s, at, stock_chain_units(s, layout.items[i].length, !i)));
	}
	return pick;
}

static int by_less(double a, double b)
{
	return fabs(a - b) <= CABLING_SLACK * fabs(a) ? 0 : (a > b) - (a < b);
}

/* SSDs that were asked for are paid for, even those that make no whole array. */
static double outlay(const struct stock *s, double cost)
{
	return cost + (s->question->ssds
			       ? (s->question->ssds - stock_ssds(s)) * s->question->ssd_price
			       : 0);
}

/* What a build is first ranked by, if that is not its IOPS: less is better. */
static double size_of(const struct stock *s, double cost)
{
	const struct question *q = s->question;

	return q->qos == QOS_CHEAPEST		   ? outlay(s, cost)
	       : q->ssds || question_spends_all(q) ? 0
						   : stock_ssds(s);
}

int pick_compare(const struct pick *a, const struct pick *b)
{
	if (!a->layout.count || !b->layout.count)
		return !a->layout.count - !b->layout.count;

	const int by_size = by_less(size_of(&a->stock, a->cost), size_of(&b->stock, b->cost));
	const int by_iops = by_less(b->iops, a->iops);

	return by_size ? by_size : by_iops ? by_iops : by_less(a->cost, b->cost);
}

const char *choice_fault(struct pool *pool, const struct candidate *c, const struct question *q)
{
	const struct design *design = &c->design;

	if (design->spare_drives < MAX_OF(q->survive_drives, (unsigned)q->is_degraded))
		return pool_printf(pool, "survive: it is sure to survive only %s",
				   words_count(pool, design->spare_drives, "failed drive"));
	if (q->survive && !design->spare_units)
		return pool_printf(pool,
				   "survive: it cannot be laid out to survive the loss of one %s",
				   domain_names[q->survive]);
	if (q->survive && design->group_units > q->slots * design->spare_units)
		return pool_printf(pool, "survive: it needs %u cards",
				   (design->group_units + design->spare_units - 1) /
					   design->spare_units);
	return NULL;
}

struct array_range choice_range(const struct candidate *c, const struct question *q)
{
	const double per_enclosure = (double)c->full_units / design_units(&c->design);
	const double for_capacity =
		q->usable_bytes > 0
			? ceil(q->usable_bytes / (design_data_drives(&c->design) * q->ssd_bytes) *
			       (1 - CABLING_SLACK))
			: 1;
	const double least = fmax(for_capacity, design_is_striped(&c->design) ? 2 : 1);
	const unsigned given = q->ssds / c->design.array.disks;
	const double fewest_enclosures = ceil(least / per_enclosure);
	const double longest = fmin(q->longest ? q->longest : MOST_ENCLOSURES,
				    fmax(LONGEST_CHAIN, ROOM * ceil(fewest_enclosures / q->slots)));
	const double enclosures = fmin(
		fmin(q->slots * longest, fmax(MOST_SIZED_ENCLOSURES, ROOM * fewest_enclosures)),
		MOST_ENCLOSURES);

	if (q->ssds)
		return (struct array_range){ (unsigned)fmin(fmax(least, given), MOST_ARRAYS + 1),
					     given, q->longest ? q->longest : MOST_ENCLOSURES };
	return (struct array_range){ (unsigned)fmin(least, MOST_ARRAYS + 1),
				     (unsigned)fmin(fmin(enclosures * per_enclosure,
							 fmax(MOST_SIZED_ARRAYS, ROOM * least)),
						    MOST_ARRAYS),
				     (unsigned)longest };
}

static double least_cost(const struct stock *s)
{
	double price = INFINITY;

	EACH(card, s->question->cards)
		price = fmin(price, card->price);
	return stock_cost(s, &(struct layout){ 0 }) + price * MAX_OF(s->equal_chains, 1);
}

/* Whether this stock is too large already, and so every one of more arrays. */
static bool is_too_large(const struct stock *s, const struct pick *best)
{
	return (s->question->budget > 0 &&
		least_cost(s) > s->question->budget * (1 + CABLING_SLACK)) ||
	       (best->layout.count &&
		by_less(size_of(s, least_cost(s)), size_of(&best->stock, best->cost)) > 0);
}

static bool is_too_slow(const struct stock *s, const struct pick *best)
{
	EACH(target, s->question->targets)
		if (cabling_bound_iops(s, stock_held(s, 0, target->index)) < target->value)
			return true;
	return best->layout.count && size_of(s, best->cost) == 0 &&
	       s->question->qos != QOS_CHEAPEST &&
	       cabling_bound_iops(s, (struct lookup){ .end = END_LIKELY }) < best->iops;
}

/* The best keeps its layout in `kept`, which has room for every slot. */
static void try_stock(const struct stock *s, unsigned longest, struct link *kept, struct pick *best,
		      struct effort *effort)
{
	struct pool scratch = { 0 };

	if (is_too_large(s, best) || is_too_slow(s, best))
		return;

	const struct layouts found = cabling_best(&scratch, s, longest, 1, effort);

	EACH(layout, found) {
		const struct pick pick = pick_of(s, *layout);

		if (pick_compare(&pick, best) < 0) {
			*best = pick;
			best->layout.items = kept;
			EACH(link, *layout)
				kept[link - layout->items] = *link;
		}
	}
	pool_free(&scratch);
}

/* A level's widest design tends to be its cheapest, which then spares the search of the others. */
struct pick choice_best(struct pool *pool, const struct candidates *candidates,
			const struct question *q, bool is_any_enough, struct effort *effort)
{
	struct link *kept = pool_alloc(pool, q->slots, sizeof(*kept));
	struct pick best = { .cost = NAN };

	for (size_t i = candidates->count; i--;) {
		const struct candidate *c = &candidates->items[i];
		const struct array_range range = choice_range(c, q);

		for (unsigned arrays = choice_fault(pool, c, q) ? range.most + 1 : range.least;
		     arrays <= range.most && !(is_any_enough && best.layout.count); arrays++) {
			const struct stock packed = stock_of(c, q, arrays, 0);

			if (is_too_large(&packed, &best))
				break;
			if (effort->steps < 0 ||
			    (double)packed.enclosures * MIN_OF(packed.enclosures, range.longest) *
					    MIN_OF(q->slots, packed.enclosures) >
				    SEARCH_MOST_CELLS) {
				effort->gave_up = true;
				break;
			}
			try_stock(&packed, range.longest, kept, &best, effort);
			for (unsigned chains = 2; chains <= q->slots; chains++) {
				if (stock_can_be_dealt(&packed, chains)) {
					const struct stock dealt = stock_of(c, q, arrays, chains);

					try_stock(&dealt, range.longest, kept, &best, effort);
				}
			}
		}
	}
	return best;
}
