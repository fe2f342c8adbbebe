/* Answers a buyer's question. */
#include "model/explore/explore.h"

#include <math.h>

#include "base/units.h"
#include "model/explore/duties.h"

/* Up to so many architectures, all are worked out. */
#define SMALL_SPACE 2000
/* For each level, and for the remedies: a few seconds. */
#define MOST_STEPS 40000000L
/* For each search for what to show in place of a passing build. */
#define MISS_STEPS (MOST_STEPS / 4)

struct explorer {
	struct pool *pool;
	struct exploration *e;
	const struct question *q;
	unsigned longest; /* chain to try on the chosen stock */
	struct effort effort;
};

static struct question *copy_of(const struct explorer *x)
{
	return pool_copy(x->pool, x->q, sizeof(*x->q));
}

/* The question without what cabling can break, and with its layouts then judged by the real one. */
static struct layouts any_layouts(struct explorer *x, struct stock stock, size_t wanted)
{
	struct question *free = copy_of(x);

	free->cores.count = free->targets.count = 0;
	free->p99_us = free->budget = 0;
	free->survive = DOMAIN_NONE;
	free->qos =
		free->qos == QOS_CHEAPEST && (stock.is_even || !free->ssds) ? QOS_TOTAL : free->qos;
	stock.question = free;
	return cabling_best(x->pool, &stock,
			    free->ssds ? MOST_ENCLOSURES
				       : choice_range(stock.candidate, free).longest,
			    wanted, &(struct effort){ MOST_STEPS, false });
}

/* The size at which a design comes nearest to its targets, doubling from the least. */
static struct pick fastest_of(struct explorer *x, const struct candidate *c)
{
	const struct array_range range = choice_range(c, x->q);
	const double wanted_iops = question_load_iops(x->q);
	struct pick best = { .iops = 0 };

	for (unsigned arrays = MAX_OF(MIN_OF(range.least, range.most), 1);
	     !best.layout.count || (arrays <= range.most && best.iops < wanted_iops); arrays *= 2) {
		const struct stock stock = stock_of(c, x->q, arrays, 0);
		const struct layouts found = any_layouts(x, stock, 1);

		if (!found.count)
			return best.layout.count
				       ? best
				       : pick_of(&stock,
						 (struct layout){
							 pool_copy(x->pool,
								   &(struct link){ stock.enclosures,
										   0 },
								   sizeof(struct link)),
							 1 });

		const struct pick pick = pick_of(&stock, found.items[0]);

		best = pick.iops > best.iops ? pick : best;
	}
	return best;
}

/* The best build that meets all but the budget; or else the fastest that meets all but that, the
 * p99 and the goal's target. */
static struct pick best_if_eased(struct explorer *x, const struct candidates *level)
{
	struct question eased = question_copy(x->pool, x->q);
	struct pick pick = { .iops = 0 };

	eased.budget = 0;
	if (x->q->budget > 0)
		pick = choice_best(x->pool, level, &eased, false,
				   &(struct effort){ MISS_STEPS, false });
	eased.p99_us = 0;
	EACH(target, eased.targets) {
		if (pick.layout.count || target->index)
			continue;

		const double asked = target->value;

		target->value =
			fmin(asked, relax_highest_target(level, &eased, target,
							 &(struct effort){ MISS_STEPS, false }));
		if (target->value > 0)
			pick = choice_best(x->pool, level, &eased, false,
					   &(struct effort){ MISS_STEPS, false });
	}
	pick.stock.question = x->q;
	return pick;
}

/* What to show of a level that has no passing build. Failing all else, its widest that could
 * survive. */
static struct pick nearest_miss(struct explorer *x, const struct candidates *level)
{
	const struct pick pick = best_if_eased(x, level);
	const struct candidate *chosen = level->items;

	EACH(candidate, *level)
		if (!choice_fault(x->pool, candidate, x->q) &&
		    (!x->q->ssds || x->q->ssds >= candidate->design.array.disks))
			chosen = candidate;
	return pick.layout.count ? pick : fastest_of(x, chosen);
}

/* The IOPS by which it misses the goal's target. */
static double shortfall(const struct build *build)
{
	return build->violates.count ? fmax(question_load_iops(build->pick.stock.question) -
						    build->outcomes[0].held_iops,
					    0)
				     : 0;
}

static bool is_ahead(const struct build *a, const struct build *b)
{
	if (a->violates.count != b->violates.count)
		return a->violates.count < b->violates.count;
	return shortfall(a) != shortfall(b) ? shortfall(a) < shortfall(b)
					    : pick_compare(&a->pick, &b->pick) < 0;
}

/* After any that are as good. */
static void insert(struct pool *pool, struct builds *builds, struct build build)
{
	struct build *at = APPEND(pool, *builds);

	for (; at > builds->items && is_ahead(&build, at - 1); at--)
		at[0] = at[-1];
	*at = build;
}

/* Returns the best of all; the other levels' are the rivals. */
static struct build choose_levels(struct explorer *x)
{
	const struct candidates *all = &x->e->candidates;
	struct builds ranked = { 0 };

	for (struct candidates level = { all->items, 0 }; level.items < all->items + all->count;
	     level = (struct candidates){ level.items + level.count, 0 }) {
		while (level.items + level.count < all->items + all->count &&
		       level.items[level.count].design.level == level.items->design.level)
			level.count++;
		x->effort.steps = MOST_STEPS;

		const struct pick found = choice_best(x->pool, &level, x->q, false, &x->effort);
		const struct pick pick = found.layout.count ? found : nearest_miss(x, &level);

		insert(x->pool, &ranked, build_of(x->pool, &pick, NULL));
	}
	for (size_t i = 1; i < ranked.count; i++)
		*APPEND(x->pool, x->e->rivals) = ranked.items[i];
	return ranked.count ? ranked.items[0] : (struct build){ 0 };
}

/* Unknown figures count as equal. Without prices, the cards stand for the cost. */
static bool is_as_good(const struct build *a, const struct build *b)
{
	return a->outcomes[0].iops >= b->outcomes[0].iops &&
	       !(a->outcomes[0].cpu_cores > b->outcomes[0].cpu_cores) &&
	       (isnan(a->pick.cost) ? a->cards.count <= b->cards.count
				    : a->pick.cost <= b->pick.cost);
}

static struct builds pareto_front(struct pool *pool, const struct builds *builds)
{
	struct builds front = { 0 };

	EACH(build, *builds) {
		bool beaten = false;

		EACH(other, *builds)
			beaten = beaten || (other != build && is_as_good(other, build) &&
					    (other < build || !is_as_good(build, other)));
		if (!beaten)
			*APPEND(pool, front) = *build;
	}
	return front;
}

static struct build build_on(struct explorer *x, const struct stock *stock, struct layout layout)
{
	const struct pick pick = pick_of(stock, layout);

	return build_of(x->pool, &pick, &x->e->assumptions);
}

/* With full enclosures, in the search's own order; and with equal chains. */
static struct builds feasible_builds(struct explorer *x, const struct stock *packed, size_t wanted)
{
	const struct layouts layouts =
		cabling_best(x->pool, packed, x->longest, wanted, &x->effort);
	struct builds builds = { 0 };

	EACH(layout, layouts) {
		const struct build build = build_on(x, packed, *layout);

		if (packed->is_even)
			insert(x->pool, &builds, build);
		else
			*APPEND(x->pool, builds) = build;
	}
	for (unsigned chains = 2; chains <= x->q->slots; chains++) {
		if (!stock_can_be_dealt(packed, chains))
			continue;

		const struct stock dealt =
			stock_of(packed->candidate, x->q, packed->arrays, chains);
		const struct layouts equal = cabling_best(x->pool, &dealt, x->longest,
							  MIN_OF(wanted, x->q->top), &x->effort);

		EACH(layout, equal)
			insert(x->pool, &builds, build_on(x, &dealt, *layout));
	}
	return builds;
}

/* In a large space, the front gets the fastest build for each number of cards. */
static void add_fastest(struct explorer *x, const struct stock *packed, struct builds *feasible)
{
	struct question *fewer = copy_of(x);
	struct stock stock = *packed;

	stock.question = fewer;
	fewer->qos = QOS_TOTAL;
	for (fewer->slots = 1;
	     !x->effort.gave_up && fewer->slots <= MIN_OF(x->q->slots, packed->enclosures);
	     fewer->slots++) {
		const struct layouts most =
			cabling_best(x->pool, &stock, x->longest, 1, &x->effort);

		EACH(layout, most)
			*APPEND(x->pool, *feasible) = build_on(x, packed, *layout);
	}
}

static void list_builds(struct explorer *x, const struct build *chosen)
{
	struct exploration *e = x->e;
	const struct stock packed = stock_of(e->stock.candidate, x->q, e->stock.arrays, 0);
	const bool small = e->count <= SMALL_SPACE;
	struct builds feasible =
		chosen->violates.count
			? (struct builds){ 0 }
			: feasible_builds(x, &packed, small ? (size_t)e->count : x->q->top);

	e->exhaustive = !x->effort.gave_up;
	e->builds = (struct builds){ feasible.items, MIN_OF(feasible.count, x->q->top) };
	COPY_LIST(x->pool, e->builds);
	if (!small && feasible.count)
		add_fastest(x, &packed, &feasible);
	e->pareto = pareto_front(x->pool, &feasible);
	e->pareto_is_whole = small;
	if (chosen->violates.count && chosen->pick.stock.equal_chains)
		*APPEND(x->pool, e->builds) = *chosen;

	const struct layouts any = (double)e->builds.count < fmin(e->count, (double)x->q->top)
					   ? any_layouts(x, packed, x->q->top)
					   : (struct layouts){ 0 };

	EACH(layout, any) {
		const struct build build = build_on(x, &packed, *layout);

		if (build.violates.count && e->builds.count < x->q->top)
			*APPEND(x->pool, e->builds) = build;
	}
	e->best = feasible.count ? e->builds.items : NULL;
}

static void find_exposed(struct explorer *x)
{
	struct question *exposed = copy_of(x);
	struct candidates candidates;
	struct error unfit;

	exposed->survive = DOMAIN_NONE;
	if (!candidates_for(x->pool, exposed, &x->e->duties, &candidates, &unfit))
		return;

	const struct pick pick = choice_best(x->pool, &candidates, exposed, false,
					     &(struct effort){ MOST_STEPS, false });

	if (pick.layout.count) {
		const struct build build = build_of(x->pool, &pick, NULL);

		x->e->exposed = pool_copy(x->pool, &build, sizeof(build));
	}
}

static void explain(struct explorer *x)
{
	struct exploration *e = x->e;
	const struct question *q = x->q;

	EACH(build, e->builds)
		build->lost_because =
			build == e->best ? NULL : build_why_not(x->pool, build, e->best);
	EACH(build, e->rivals)
		build->lost_because = build_why_not(x->pool, build, e->best);
	if (q->is_degraded)
		strings_addf(x->pool, &e->assumptions,
			     "a rebuild takes %g%% of the time of its array's drives, and reads "
			     "each at %s/s",
			     100 * q->rebuild_share,
			     units_capacity(x->pool, q->rebuild_bytes_per_s));
	if (candidate_model(e->stock.candidate, (struct lookup){ .duty = 0 }, 0)->family !=
	    MODEL_LIMITS)
		strings_add(x->pool, &e->assumptions, "cards do not slow each other down");
	if (!e->best) {
		e->remedies = relax_find(x->pool, &e->candidates, q, MOST_STEPS);
		return;
	}
	e->stock = e->best->pick.stock;
	e->answer = q->p99_us > 0 ? stock_predict_at_load(x->pool, &e->stock, &e->best->pick.layout)
				  : build_predict(x->pool, &e->best->pick, 0);
	e->shelves = bays_assign(x->pool, e->best);
	if (q->survive)
		find_exposed(x);
}

static bool check_size(const struct exploration *e, struct error *err)
{
	const struct question *q = &e->question;
	const struct candidate *first = e->candidates.items;
	unsigned narrowest = MOST_ARRAYS;

	EACH(candidate, e->candidates)
		narrowest = MIN_OF(narrowest, candidate->design.array.disks);
	if (q->ssds && q->ssds < narrowest)
		return FAIL_INPUT(err, "--ssds: one array takes %u", narrowest);

	const double arrays = q->ssds ? floor((double)q->ssds / first->design.array.disks)
				      : choice_range(first, q).least;
	const double enclosures = ceil(arrays * design_units(&first->design) / first->full_units);

	return (enclosures <= MOST_ENCLOSURES &&
		enclosures * enclosures * fmin(q->slots, enclosures) <= SEARCH_MOST_CELLS) ||
	       FAIL_INPUT(err,
			  "%.0f enclosures on %u slots are over the limit: enclosures, squared, "
			  "times slots may be 6 million",
			  enclosures, q->slots);
}

bool explore(struct pool *pool, const struct question *question, struct exploration *e,
	     struct error *err)
{
	struct explorer x = { pool, e, &e->question, .effort = { MOST_STEPS, false } };
	struct link daisy_chain = { 0 };

	*e = (struct exploration){ .question = question_copy(pool, question) };
	if (!duties_find(pool, &e->question, &e->duties, err) ||
	    !candidates_for(pool, x.q, &e->duties, &e->candidates, err) || !check_size(e, err))
		return false;
	e->found_the_load = x.q->p99_us > 0 && question_load_iops(x.q) == 0;
	if (e->found_the_load)
		relax_highest_target(&e->candidates, &e->question,
				     APPEND(pool, e->question.targets), &x.effort);

	const struct build chosen = choose_levels(&x);

	if (!chosen.outcomes)
		return FAIL_INPUT(err, "there is no level to choose from");

	const struct stock packed =
		stock_of(chosen.pick.stock.candidate, x.q, chosen.pick.stock.arrays, 0);

	e->stock = chosen.pick.stock;
	e->count = search_count(packed.enclosures, MIN_OF(x.q->slots, packed.enclosures),
				(unsigned)x.q->cards.count);
	x.longest = choice_range(packed.candidate, x.q).longest;
	daisy_chain.length = packed.enclosures;

	const struct pick baseline = pick_of(
		&packed, (struct layout){ pool_copy(pool, &daisy_chain, sizeof(daisy_chain)), 1 });

	e->baseline = build_of(pool, &baseline, NULL);
	list_builds(&x, &chosen);
	explain(&x);
	return true;
}
