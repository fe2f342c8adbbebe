/* Which way to cable so many SSDs, and what it gives and costs. */
#include "model/explore/explore.h"

#include <math.h>

#include "base/suggest.h"
#include "base/units.h"
#include "base/words.h"

/* Up to so many architectures, all are worked out. */
#define SMALL_SPACE 2000
#define MORE_SLOTS_TRIED 16
#define LONGEST_WHEN_SIZING 8U
#define SLACK 1e-9

const char *const qos_names[] = { "uniform", "priority", "total", "cheapest", NULL };

struct explorer {
	struct pool *pool;
	struct question q;
	const struct rig *rig;
	struct strings workloads;
	unsigned arrays;
	unsigned enclosures;
	struct figures chain_arrays;
	struct figures prices;
	struct figures *iops;  /* by workload */
	struct figures *cores; /* by limit on cores */
	struct figures *room;  /* by target: below 0 if what the cards share cannot carry it */
	struct strings assumptions;
	bool gave_up;
};

static const struct workload_model *model_of(const struct explorer *x, size_t type, size_t workload)
{
	return profile_find(x->q.cards.items[type].profile, x->workloads.items[workload]);
}

static size_t workload_index(const struct explorer *x, const char *name)
{
	const struct workload_model *model = profile_find(x->q.cards.items[0].profile, name);
	size_t index = 0;

	while (index < x->workloads.count &&
	       !words_equal(x->workloads.items[index], model ? model->name : name))
		index++;
	return index;
}

static struct figures new_figures(const struct explorer *x)
{
	const size_t kinds = x->enclosures * x->q.cards.count;

	return (struct figures){ pool_alloc(x->pool, kinds, sizeof(double)),
				 pool_alloc(x->pool, kinds, sizeof(double)) };
}

/* The part-full enclosure ends the longest chain. */
static struct chain chain_of(const struct explorer *x, unsigned length, bool first)
{
	const unsigned full = x->rig->arrays_per_enclosure;

	return (struct chain){ length,
			       length * full - (first ? x->enclosures * full - x->arrays : 0), 0 };
}

/* A host that is full before it takes so many cores meets the limit in any build. */
static double cores_per_iops(const struct workload_model *model, unsigned arrays, double cores)
{
	const double iops = fmax(offer_iops_on_cores(model, cores, arrays), 1);

	return offer_shared_iops(model, arrays, NULL, END_LIKELY) <= iops * (1 + SLACK)
		       ? 0
		       : offer_cores(model, iops, arrays, END_LIKELY) / iops;
}

static double room_per_iops(const struct workload_model *model, unsigned arrays, double target_iops)
{
	return 1 - target_iops / offer_shared_iops(model, arrays, NULL, END_LIKELY);
}

static struct figures *
tabulate_limits(const struct explorer *x, const struct workload_limits *limits,
		double (*per_iops)(const struct workload_model *, unsigned, double))
{
	const size_t types = x->q.cards.count;
	struct figures *all = pool_alloc(x->pool, limits->count, sizeof(*all));

	for (size_t i = 0; i < limits->count; i++) {
		const size_t w = workload_index(x, limits->items[i].workload);

		all[i] = new_figures(x);
		for (size_t type = 0; type < types; type++) {
			const double factor =
				per_iops(model_of(x, type, w), x->arrays, limits->items[i].value);

			for (size_t at = type; at < x->enclosures * types; at += types) {
				all[i].first[at] = factor * x->iops[w].first[at];
				all[i].other[at] = factor * x->iops[w].other[at];
			}
		}
	}
	return all;
}

static bool is_ever_short(const struct explorer *x, const struct figures *room)
{
	for (size_t type = 0; type < x->q.cards.count; type++)
		if (room->other[type] < 0)
			return true;
	return false;
}

static void tabulate(struct explorer *x, unsigned arrays)
{
	const size_t types = x->q.cards.count;

	x->arrays = arrays;
	x->enclosures = chain_of_arrays(x->rig, arrays).enclosures;
	x->chain_arrays = new_figures(x);
	x->prices = new_figures(x);
	x->iops = pool_alloc(x->pool, x->workloads.count, sizeof(*x->iops));
	for (size_t w = 0; w < x->workloads.count; w++) {
		x->iops[w] = new_figures(x);
		for (size_t at = 0; at < x->enclosures * types; at++) {
			const struct workload_model *model = model_of(x, at % types, w);
			const struct chain first = chain_of(x, (unsigned)(at / types + 1), true);
			const struct chain other = chain_of(x, first.enclosures, false);

			x->chain_arrays.first[at] = first.arrays;
			x->chain_arrays.other[at] = other.arrays;
			x->prices.first[at] = x->prices.other[at] =
				x->q.cards.items[at % types].price;
			x->iops[w].first[at] = offer_iops(model, &first);
			x->iops[w].other[at] = offer_iops(model, &other);
		}
	}
	x->cores = tabulate_limits(x, &x->q.cores, cores_per_iops);
	x->room = tabulate_limits(x, &x->q.targets, room_per_iops);
}

static struct search search_for(const struct explorer *x, const struct question *q, size_t wanted)
{
	struct search search = {
		.enclosures = x->enclosures,
		.slots = MIN_OF(q->slots, x->enclosures),
		.types = (unsigned)q->cards.count,
		.longest = q->longest ? MIN_OF(q->longest, x->enclosures) : x->enclosures,
		.arrays = x->chain_arrays,
		.iops = x->iops[0],
		.goal = q->qos == QOS_UNIFORM	 ? GOAL_EVEN
			: q->qos == QOS_PRIORITY ? GOAL_BEST_ARRAYS
						 : GOAL_SUM,
		.sum = q->qos == QOS_CHEAPEST ? (struct demand){ x->prices, -1, 0 }
					      : (struct demand){ x->iops[0], 1, 0 },
		.best_arrays = ceil((double)q->priority_ssds / x->rig->disks_per_array),
		.wanted = wanted,
	};

	EACH(limit, q->cores)
		*APPEND(x->pool, search.demands) =
			(struct demand){ x->cores[limit - q->cores.items], -1, -limit->value };
	EACH(target, q->targets)
		*APPEND(x->pool, search.demands) =
			(struct demand){ x->iops[workload_index(x, target->workload)], 1,
					 target->value };
	for (size_t i = 0; i < q->targets.count; i++)
		if (is_ever_short(x, &x->room[i]))
			*APPEND(x->pool, search.demands) = (struct demand){ x->room[i], 1, 0 };
	return search;
}

static struct layouts best_layouts(struct explorer *x, const struct question *q, size_t wanted)
{
	struct search search = search_for(x, q, wanted);
	const struct layouts layouts = search_best(x->pool, &search);

	x->gave_up = x->gave_up || search.gave_up;
	return layouts;
}

static double cost_of(const struct explorer *x, const struct layout *layout)
{
	double cost = x->arrays * (double)x->rig->disks_per_array * x->q.ssd_price +
		      x->enclosures * x->q.enclosure_price;

	EACH(link, *layout)
		cost += x->q.cards.items[link->type].price;
	return cost;
}

static struct prediction predict_layout(struct pool *pool, const struct explorer *x,
					const struct layout *layout, size_t workload)
{
	struct parts parts = { 0 };

	EACH(link, *layout)
		*APPEND(pool, parts) =
			(struct part){ model_of(x, link->type, workload),
				       chain_of(x, link->length, link == layout->items), NAN };
	return predict_parts(pool, &parts);
}

static struct outcome outcome_of(struct explorer *x, const struct layout *layout, size_t workload)
{
	struct pool scratch = { 0 };
	const struct prediction p = predict_layout(&scratch, x, layout, workload);
	struct outcome outcome = { p.iops,	     p.iops_low,
				   p.iops_high,	     p.bytes_per_s,
				   p.cpu_cores,	     p.cpu_cores_low,
				   p.cpu_cores_high, INFINITY,
				   p.basis,	     { .bottleneck = p.resources.bottleneck } };

	EACH(usage, p.resources)
		*APPEND(x->pool, outcome.resources) = *usage;
	EACH(chain, p.chains)
		outcome.worst_array_iops = fmin(outcome.worst_array_iops, chain->iops_per_array);
	EACH(assumption, p.assumptions)
		if (!words_start_with(*assumption, PREDICT_OWN_CARDS))
			strings_add_once(x->pool, &x->assumptions, *assumption);
	pool_free(&scratch);
	return outcome;
}

static struct build build_of(struct explorer *x, struct layout layout)
{
	struct pool *pool = x->pool;
	struct build build = { .layout = layout,
			       .cost = cost_of(x, &layout),
			       .outcomes = pool_alloc(pool, x->workloads.count,
						      sizeof(struct outcome)) };
	struct strings lengths = { 0 };

	EACH(link, layout) {
		strings_addf(pool, &lengths, "%u", link->length);
		*APPEND(pool, build.cards) = x->q.cards.items[link->type].name;
		*APPEND(pool, build.arrays) =
			chain_of(x, link->length, link == layout.items).arrays;
	}
	build.name = strings_join(pool, &lengths, ",");
	for (size_t w = 0; w < x->workloads.count; w++)
		build.outcomes[w] = outcome_of(x, &layout, w);
	if (x->q.longest && layout.count && layout.items[0].length > x->q.longest)
		strings_addf(pool, &build.violates, "max-chain: a chain of %u is over %u",
			     layout.items[0].length, x->q.longest);
	EACH(limit, x->q.cores) {
		const double cores = build.outcomes[workload_index(x, limit->workload)].cpu_cores;

		if (cores > limit->value * (1 + SLACK))
			strings_addf(pool, &build.violates, "cores: %s needs %s, over %g",
				     limit->workload, units_decimal(pool, cores), limit->value);
	}
	EACH(target, x->q.targets) {
		const double iops = build.outcomes[workload_index(x, target->workload)].iops;

		if (iops < target->value * (1 - SLACK))
			strings_addf(pool, &build.violates, "target: %s gives %s IOPS, under %s",
				     target->workload, units_whole(pool, iops),
				     units_whole(pool, target->value));
	}
	return build;
}

/* The best that a limit's own figure can be while the other limits hold. */
static void relax_limits(struct explorer *x, bool targets, struct strings *relax)
{
	const struct workload_limits *limits = targets ? &x->q.targets : &x->q.cores;

	for (size_t i = 0; i < limits->count; i++) {
		struct search search = search_for(x, &x->q, 1);
		struct demand *demand = &search.demands.items[(targets ? x->q.cores.count : 0) + i];

		search.goal = GOAL_SUM;
		search.sum = *demand;
		demand->least = -INFINITY;
		EACH(other, search.demands)
			if (targets && other->figures.first == x->room[i].first)
				other->least = -INFINITY;

		const struct layouts found = search_best(x->pool, &search);

		if (!found.count)
			continue;

		const struct outcome best =
			outcome_of(x, found.items, workload_index(x, limits->items[i].workload));

		strings_addf(x->pool, relax,
			     targets ? "lower --target to %s=%.10g" : "raise --cores to %s=%.10g",
			     limits->items[i].workload,
			     targets ? floor(best.iops) : ceil(best.cpu_cores * 10) / 10);
		if (targets && best.resources.bottleneck == RESOURCE_HOST)
			strings_add_once(x->pool, relax, "raise --host-cores");
	}
}

static struct strings advise(struct explorer *x)
{
	const bool gave_up = x->gave_up;
	struct strings relax = { 0 };
	struct question q = x->q;

	relax_limits(x, false, &relax);
	relax_limits(x, true, &relax);
	for (q.slots++; q.slots <= MIN_OF(x->enclosures, x->q.slots + MORE_SLOTS_TRIED) &&
			x->gave_up == gave_up;
	     q.slots++) {
		if (best_layouts(x, &q, 1).count) {
			strings_addf(x->pool, &relax, "raise --slots to %u", q.slots);
			break;
		}
	}
	q = x->q;
	for (q.longest++; x->q.longest && q.longest <= x->enclosures && x->gave_up == gave_up;
	     q.longest++) {
		if (best_layouts(x, &q, 1).count) {
			strings_addf(x->pool, &relax, "raise --max-chain to %u", q.longest);
			break;
		}
	}
	x->gave_up = gave_up;
	return relax;
}

/* Unknown figures count as equal. Without prices, the cards stand for the cost. */
static bool is_as_good(const struct build *a, const struct build *b)
{
	return a->outcomes[0].iops >= b->outcomes[0].iops &&
	       !(a->outcomes[0].cpu_cores > b->outcomes[0].cpu_cores) &&
	       (isnan(a->cost) ? a->layout.count <= b->layout.count : a->cost <= b->cost);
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

static void list_builds(struct explorer *x, struct exploration *e)
{
	const bool small = e->count <= SMALL_SPACE;
	const struct layouts passing = best_layouts(x, &x->q, small ? (size_t)e->count : x->q.top);
	struct question free = x->q;
	struct builds feasible = { 0 };

	e->exhaustive = !x->gave_up;
	EACH(layout, passing) {
		*APPEND(x->pool, feasible) = build_of(x, *layout);
		if (e->builds.count < x->q.top)
			*APPEND(x->pool, e->builds) = feasible.items[feasible.count - 1];
	}
	free.qos = QOS_TOTAL;
	for (free.slots = 1;
	     !small && !x->gave_up && free.slots <= MIN_OF(x->q.slots, x->enclosures);
	     free.slots++) {
		const struct layouts most = best_layouts(x, &free, 1);

		if (most.count)
			*APPEND(x->pool, feasible) = build_of(x, most.items[0]);
	}
	e->pareto = pareto_front(x->pool, &feasible);
	e->pareto_is_whole = small;

	free = x->q;
	free.longest = 0;
	free.cores.count = free.targets.count = 0;

	const struct layouts any = (double)e->builds.count < fmin(e->count, (double)x->q.top)
					   ? best_layouts(x, &free, x->q.top)
					   : (struct layouts){ 0 };

	EACH(layout, any) {
		const struct build build = build_of(x, *layout);

		if (build.violates.count && e->builds.count < x->q.top)
			*APPEND(x->pool, e->builds) = build;
	}
	e->best = passing.count ? e->builds.items : NULL;
	if (e->best)
		e->answer = predict_layout(x->pool, x, &e->best->layout, 0);
	else
		e->relax = advise(x);
}

/* The arrays of the cheapest build that meets the targets or, if none does, of the fastest. */
static unsigned size_for_targets(struct explorer *x)
{
	const unsigned longest =
		x->q.longest ? MIN_OF(x->q.longest, LONGEST_WHEN_SIZING) : LONGEST_WHEN_SIZING;
	const unsigned most =
		MIN_OF(MIN_OF(x->q.slots * longest, 128) * x->rig->arrays_per_enclosure, 2048);
	const struct layout no_cards = { 0 };
	double cheapest = INFINITY;
	double fastest = 0;
	unsigned chosen = 1;

	for (unsigned arrays = 1; arrays <= most; arrays++) {
		struct pool scratch = { 0 };
		struct explorer trial = *x;

		trial.pool = &scratch;
		tabulate(&trial, arrays);

		const bool too_dear = cost_of(&trial, &no_cards) >= cheapest;
		struct search search = search_for(&trial, &trial.q, 1);
		struct layouts found = search_best(&scratch, &search);

		if (found.count && cost_of(&trial, found.items) < cheapest) {
			cheapest = cost_of(&trial, found.items);
			chosen = arrays;
		} else if (isinf(cheapest)) {
			search.demands.count = 0;
			search.sum = (struct demand){ trial.iops[0], 1, 0 };
			found = search_best(&scratch, &search);

			const double iops =
				found.count ? fmin(search_score(&search, found.items),
						   offer_shared_iops(model_of(x, 0, 0), arrays,
								     NULL, END_LIKELY))
					    : 0;

			if (iops > fastest) {
				fastest = iops;
				chosen = arrays;
			}
		}
		pool_free(&scratch);
		if (too_dear)
			break;
	}
	return chosen;
}

static bool check_workload(const struct explorer *x, const char *name, struct error *err)
{
	return workload_index(x, name) < x->workloads.count ||
	       FAIL_INPUT(err, "no workload \"%s\" in every profile; %s", name,
			  suggest_word(x->pool, name, &x->workloads));
}

static bool check_question(struct explorer *x, struct error *err)
{
	const struct question *q = &x->q;
	const char *first = q->workload	       ? q->workload
			    : q->targets.count ? q->targets.items[0].workload
					       : NULL;

	EACH(card, q->cards) {
		if (!card->profile->rig.disks_per_array)
			return FAIL_INPUT(err,
					  "\"%s\" does not say how many SSDs make an array; give "
					  "--disks-per-array",
					  card->name);
		if (card->profile->rig.disks_per_array != x->rig->disks_per_array ||
		    card->profile->rig.arrays_per_enclosure != x->rig->arrays_per_enclosure)
			return FAIL_INPUT(err,
					  "\"%s\" and \"%s\" differ in their arrays or enclosures, "
					  "so they cannot share a build",
					  q->cards.items[0].name, card->name);
	}
	EACH(model, q->cards.items[0].profile->workloads) {
		bool shared = true;

		EACH(card, q->cards)
			shared = shared && profile_find(card->profile, model->name);
		if (shared)
			strings_add(x->pool, &x->workloads, model->name);
	}
	if (!x->workloads.count)
		return FAIL_INPUT(err, "the profiles have no workload in common");
	if (first && !check_workload(x, first, err))
		return false;
	if (first) {
		const size_t index = workload_index(x, first);

		first = x->workloads.items[index];
		x->workloads.items[index] = x->workloads.items[0];
		x->workloads.items[0] = first;
	}
	EACH(target, q->targets)
		if (!check_workload(x, target->workload, err))
			return false;
	EACH(limit, q->cores) {
		if (!check_workload(x, limit->workload, err))
			return false;
		EACH(card, q->cards)
			if (profile_find(card->profile, limit->workload)->cpu.basis ==
			    BASIS_UNKNOWN)
				return FAIL_INPUT(err,
						  "--cores cannot be checked: the CPU use of %s is "
						  "unknown in \"%s\"",
						  limit->workload, card->name);
	}
	if (q->ssds && q->ssds < x->rig->disks_per_array)
		return FAIL_INPUT(err, "--ssds: one array takes %u", x->rig->disks_per_array);

	const double enclosures = ceil(floor((double)q->ssds / x->rig->disks_per_array) /
				       x->rig->arrays_per_enclosure);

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
	struct explorer x = { .pool = pool,
			      .q = *question,
			      .rig = &question->cards.items[0].profile->rig };
	struct layout daisy_chain = { 0 };

	if (!check_question(&x, err))
		return false;
	tabulate(&x, x.q.ssds ? x.q.ssds / x.rig->disks_per_array : size_for_targets(&x));
	*APPEND(pool, daisy_chain) = (struct link){ x.enclosures, 0 };
	*e = (struct exploration){
		.workloads = x.workloads,
		.ssds = x.arrays * x.rig->disks_per_array,
		.arrays = x.arrays,
		.enclosures = x.enclosures,
		.usable_bytes = x.arrays * rig_data_disks(x.rig) * x.q.ssd_bytes,
		.count = search_count(x.enclosures, MIN_OF(x.q.slots, x.enclosures),
				      (unsigned)x.q.cards.count),
		.baseline = build_of(&x, daisy_chain),
	};
	list_builds(&x, e);
	e->assumptions = x.assumptions;
	if (model_of(&x, 0, 0)->family != MODEL_LIMITS)
		strings_add(pool, &e->assumptions, "cards do not slow each other down");
	return true;
}
