/* Which probes a run still needs. */
#include "harness/plan/probe_plan.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"

#define MOST_POSITIONS 4U
#define MOST_OTHER_CARDS 3
/* One enclosure fills the card by itself if its arrays could give so many times the chain's rate.
 */
#define FILLS_ALONE 1.5

#define SMALLEST_BYTES 512
#define LARGE_BYTES (128 * KIB)
#define DEPTH_PER_DRIVE 32U
#define DEPTH_WITHOUT_WIDTH 64U
#define TILT 4U
#define MOST_JOBS 8U
#define JOBS_WITHOUT_CORES 2U
/* A deep queue of large reads would take a slower drive too long to drain. */
#define FAST_DRIVE_IOPS 10000

struct planner {
	struct pool *pool;
	const struct plan *plan;
	const struct probes *stored;
	const struct strings *with_latency; /* the workloads that have probes of their own */
	struct probe_steps steps;
};

/* Neighbours in the recipe: one card's enclosures in one stage. */
struct group {
	unsigned first;
	unsigned count;
};

static const struct recipe_enclosure *spec(const struct planner *p, unsigned index)
{
	return &p->plan->recipe->enclosures.items[index];
}

static struct group group_from(const struct planner *p, unsigned first)
{
	struct group group = { first, 0 };

	while (first + group.count < p->plan->used.count &&
	       spec(p, first + group.count)->stage == spec(p, first)->stage &&
	       words_equal(spec(p, first + group.count)->card, spec(p, first)->card))
		group.count++;
	return group;
}

static unsigned arrays_of(const struct plan *plan, struct group group)
{
	unsigned arrays = 0;

	for (unsigned i = 0; i < group.count; i++)
		arrays += plan->used.items[group.first + i];
	return arrays;
}

static struct probe_step *add(struct planner *p, enum probe_kind kind, enum probe_scope scope,
			      struct group group, const char *name)
{
	struct probe_step *step = APPEND(p->pool, p->steps);
	struct probe *probe = &step->probe;

	*step = (struct probe_step){ probe_unknown(), group.first,
				     .weight = scope == SCOPE_ARRAY ? 0.5 : 1 };
	probe->kind = kind;
	probe->scope = scope;
	probe->stage = spec(p, group.first)->stage;
	probe->load = (struct load){ scope == SCOPE_ARRAY ? 1 : arrays_of(p->plan, group),
				     group.count, spec(p, group.first)->position, NULL };
	probe->id =
		pool_printf(p->pool, "%s-%s-n%u", probe_kind_names[kind], name, probe->load.arrays);
	return step;
}

static const char *numbered(const struct planner *p, const char *name, unsigned number)
{
	return pool_printf(p->pool, "%s%u", name, number);
}

/* NULL until the step's probe has been measured. */
static const struct probe *outcome_of(const struct planner *p, const struct probe_step *step)
{
	return probes_find(p->stored, step->probe.id);
}

/* A few, spread from the first to the last. */
static void add_single_arrays(struct planner *p, enum probe_kind kind, struct group group)
{
	const unsigned arrays = arrays_of(p->plan, group);
	const unsigned count = MIN_OF(arrays, kind == PROBE_COMMANDS ? 3 : 2);

	for (unsigned i = 0; count > 1 && i < count; i++) {
		unsigned index = i * (arrays - 1) / (count - 1);
		unsigned enclosure = group.first;

		while (index >= p->plan->used.items[enclosure])
			index -= p->plan->used.items[enclosure++];
		add(p, kind, SCOPE_ARRAY, (struct group){ enclosure, 1 },
		    pool_printf(p->pool, "array%u.%u", enclosure, index + 1))
			->array = index;
	}
}

static const struct probe *add_chain(struct planner *p, enum probe_kind kind, struct group chain)
{
	add_single_arrays(p, kind, chain);
	return outcome_of(p, add(p, kind, SCOPE_CHAIN, chain, numbered(p, "chain", chain.count)));
}

static const struct probe_step *add_position(struct planner *p, enum probe_kind kind,
					     unsigned position)
{
	return add(p, kind, SCOPE_POSITION, (struct group){ position, 1 },
		   numbered(p, "position", position));
}

/*
 * An enclosure that cannot fill the card by itself shows its cost all the same: in the full chain,
 * deeper queues give it a larger share of the card.
 */
static void add_costs(struct planner *p, struct group chain, const struct probe *whole)
{
	const unsigned count = MIN_OF(chain.count, MOST_POSITIONS);
	const double array_iops = probes_array_iops(p->stored, PROBE_COMMANDS, 0);

	for (unsigned i = 0; count > 1 && (!whole || whole->reached) && i < count; i++) {
		const unsigned position = i * (chain.count - 1) / (count - 1);

		if (!whole ||
		    p->plan->used.items[position] * array_iops >= FILLS_ALONE * whole->iops)
			add_position(p, PROBE_COMMANDS, position);
		else
			add(p, PROBE_COMMANDS, SCOPE_TILTED, chain, numbered(p, "tilt", position))
				->tilt = position;
	}
}

/* The last enclosure lies behind every cable. If it gets less than the chain, one is narrower. */
static void add_inner_links(struct planner *p, struct group chain, const struct probe *whole)
{
	for (unsigned position = chain.count - 1; position; position--) {
		const struct probe *found = outcome_of(p, add_position(p, PROBE_BYTES, position));

		if (!found || !whole || !found->reached ||
		    found->iops > PROBE_NARROWER * whole->iops)
			break;
	}
}

static void add_cards(struct planner *p, enum probe_kind kind, struct group chain)
{
	struct strings lengths = { 0 };
	struct group all = chain;

	strings_addf(p->pool, &lengths, "%u", chain.count);
	while (all.count < p->plan->used.count && spec(p, all.count)->card &&
	       lengths.count <= MOST_OTHER_CARDS) {
		const struct group other = group_from(p, all.count);

		strings_addf(p->pool, &lengths, "%u", other.count);
		add(p, kind, SCOPE_OTHER_CARD, other, numbered(p, "card", (unsigned)lengths.count))
			->weight = 0.5;
		all.count += other.count;
	}
	if (lengths.count > 1)
		add(p, kind, SCOPE_CARDS, all, "cards")->probe.load.chains =
			strings_join(p->pool, &lengths, ",");
}

static void add_latencies(struct planner *p)
{
	EACH(workload, p->plan->recipe->workloads) {
		if (plan_role(p->plan, workload)->deepest != workload ||
		    strings_contain(p->with_latency, workload->name) ||
		    workload_does(workload, DIRECTION_WRITE) ||
		    workload_does(workload, DIRECTION_TRIM) ||
		    settings_find(&workload->options, "read_iolog") ||
		    workload_is_paced(workload) ||
		    workload_count(workload, "iodepth") *
				    (double)workload_count(workload, "numjobs") ==
			    1)
			continue;
		add(p, PROBE_LATENCY, SCOPE_ARRAY, (struct group){ 0, 1 },
		    words_slug(p->pool, workload->name))
			->probe.workload = workload->name;
	}
}

static void add_all(struct planner *p)
{
	const struct group chain = group_from(p, 0);
	const struct probe *commands = add_chain(p, PROBE_COMMANDS, chain);
	const struct probe *bytes = add_chain(p, PROBE_BYTES, chain);

	add_costs(p, chain, commands);
	for (unsigned next = chain.count; next < p->plan->used.count && !spec(p, next)->card;) {
		const struct group moved = group_from(p, next);

		add_single_arrays(p, PROBE_COMMANDS, moved);
		for (; next < moved.first + moved.count; next++)
			add_position(p, PROBE_COMMANDS, next);
	}
	add_cards(p, PROBE_COMMANDS, chain);
	add_cards(p, PROBE_BYTES, chain);
	add_latencies(p);
	add_inner_links(p, chain, bytes);
}

struct probe_steps probe_plan_left(struct pool *pool, const struct plan *plan,
				   const struct results *results)
{
	const struct recipe_sweep *sweep = &plan->recipe->sweep;
	struct planner p = { pool, plan, &results->probes, &results->wants_latency, { 0 } };

	if (results->wants_probes && plan->steps.count)
		add_all(&p);
	return probe_steps_left(pool, &p.steps, &results->probes,
				probe_steps_budget_s(plan, sweep->probe_time_s, 0),
				sweep->runtime_s);
}

const struct probe_step *probe_plan_next(struct pool *pool, const struct plan *plan,
					 const struct results *results)
{
	const struct probe_steps left = probe_plan_left(pool, plan, results);

	EACH(step, left)
		if (step->probe.stage == plan->stage)
			return step;
	return NULL;
}

/* An array gets the same alone as among the others, or the two could not be compared. */
struct probe_shape probe_plan_shape(const struct plan *plan, const struct results *results,
				    const struct probe_step *step)
{
	const unsigned arrays =
		MAX_OF(arrays_of(plan, (struct group){ 0, (unsigned)plan->used.count }), 1);
	const unsigned width = plan->recipe->array.disks;
	const double threads = results->rig.machine.cpu.threads;
	const unsigned jobs = threads >= 1 ? (unsigned)fmin(ceil(threads / arrays), MOST_JOBS)
					   : JOBS_WITHOUT_CORES;
	const unsigned most = MAX_OF(PROBE_MOST_IN_FLIGHT / arrays / jobs, 1);
	const unsigned deep = width ? MAX_OF(DEPTH_PER_DRIVE * width / jobs, DEPTH_PER_DRIVE)
				    : DEPTH_WITHOUT_WIDTH;
	struct probe_shape shape = { jobs, MIN_OF(deep, most), TILT * MIN_OF(deep, most),
				     SMALLEST_BYTES, 0 };

	if (step->probe.kind == PROBE_LATENCY)
		return (struct probe_shape){ 1, 1, .block_bytes = 0 };

	EACH(probe, results->probes)
		if (!probe->invalid && probe->kind == PROBE_COMMANDS)
			shape.block_bytes =
				MAX_OF(shape.block_bytes, MIN_OF(probe->block_bytes, LARGE_BYTES));
	if (step->probe.kind == PROBE_BYTES) {
		const bool is_fast = probes_array_iops(&results->probes, PROBE_COMMANDS, 0) >=
				     FAST_DRIVE_IOPS * MAX_OF(width, 1);

		shape.depth = MAX_OF(shape.depth / (is_fast ? 2 : 8), 1);
		shape.block_bytes = LARGE_BYTES;
	}
	return shape;
}
