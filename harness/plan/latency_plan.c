/* Which latency probes a run still needs. */
#include "harness/plan/latency_plan.h"

#include <math.h>

#include "base/words.h"
#include "model/data/family.h"

#define LEAST_WORKLOAD_S 15.0
/* A percentile needs more requests than a mean does, so a probe may outlast a point. */
#define LONGEST_IN_POINTS 3.0
#define DEPTH_PER_DRIVE 32U
#define DEEPER 4U
/* A depth that makes requests take so many times as long has filled the array. */
#define QUEUED 2.0
/* The most of its own ceiling that the chain is given, so that the waits are the arrays'. */
#define CHAIN_LOAD 0.4
#define MOST_THREADS 512U
/* Likewise of the CPU. A paced request wakes its job twice: to be sent, and to be reaped. */
#define CPU_LOAD 0.5
#define WAKE_UPS 2
#define MOST_DEEP_JOBS 8U
#define DEPTH_PER_JOB 32U

/*
 * A paced job sends nothing while it waits for a request, so each must be idle most of the time.
 * But fio gives each job one request too many after its ramp, so each must also send enough.
 */
#define LEAST_JOBS_IN_FLIGHT 3.0
#define MOST_JOBS_IN_FLIGHT 8.0
#define REQUESTS_PER_JOB 20.0

/* Shares of an array's ceiling. The lightest shows the drives' own tail, which takes longest. */
static const struct {
	double busy;
	double weight;
} levels[] = { { 0.1, 3 }, { 0.55, 1 }, { 0.8, 1 }, { 0.3, 1 } };

struct planner {
	struct pool *pool;
	const struct plan *plan;
	const struct workload *workload;
	struct probes own; /* the valid ones so far */
	double cores;
	struct probe_steps steps;
};

bool latency_plan_suits(const struct workload *workload)
{
	static const char *const keys[] = { "read_iolog", "verify", "zonemode",
					    "offset_increment" };

	for (size_t i = 0; i < COUNT_OF(keys); i++)
		if (settings_find(&workload->options, keys[i]))
			return false;
	return workload_is_direct(workload) && !workload_is_paced(workload) &&
	       !workload_does(workload, DIRECTION_TRIM);
}

/* The first arrays of the profiled chain, as many as it has. */
static struct load load_of(const struct plan *plan, double most)
{
	struct load load = { 0 };

	EACH(enclosure, plan->recipe->enclosures) {
		if (enclosure->stage || enclosure->card || load.arrays >= fmax(floor(most), 1))
			break;
		load.arrays = (unsigned)fmin(load.arrays + plan->used.items[load.enclosures++],
					     fmax(most, 1));
	}
	return load;
}

static struct probe_step *add(struct planner *p, enum probe_kind kind, const char *name,
			      struct load load, double weight)
{
	struct probe_step *step = APPEND(p->pool, p->steps);

	*step = (struct probe_step){ probe_unknown(), .weight = weight };
	step->probe.id =
		pool_printf(p->pool, "%s-%s", words_slug(p->pool, p->workload->name), name);
	step->probe.kind = kind;
	step->probe.scope = load.arrays > 1 ? SCOPE_CHAIN : SCOPE_ARRAY;
	step->probe.workload = p->workload->name;
	step->probe.load = load;
	return step;
}

static double unloaded_s(const struct probes *own)
{
	const struct probe *single = probes_largest(own, PROBE_LATENCY, SCOPE_ARRAY);

	return single ? single->latency_us / 1e6 : NAN;
}

/* Of one array, by the wait of an M/M/1 queue. */
static double in_flight_at(const struct probes *own, double busy)
{
	return busy * probes_deep_iops(own) * unloaded_s(own) + busy * busy / (1 - busy);
}

static bool is_queued(const struct probes *own, const struct probe *deep)
{
	return !(deep->latency_us / 1e6 < QUEUED * unloaded_s(own));
}

static void add_arrivals(struct planner *p, double busy, double weight)
{
	const struct probe *all = probes_largest(&p->own, PROBE_DEEP, SCOPE_CHAIN);
	const double iops = busy * probes_deep_iops(&p->own);
	const double by_chain = all && all->reached ? CHAIN_LOAD * all->iops / iops : INFINITY;
	const double by_threads =
		MOST_THREADS / ceil(MOST_JOBS_IN_FLIGHT * in_flight_at(&p->own, busy));
	const struct probe *single = probes_largest(&p->own, PROBE_LATENCY, SCOPE_ARRAY);
	const double by_cpu =
		single && p->cores > 0
			? CPU_LOAD * p->cores / (WAKE_UPS * single->job_share * iops / single->iops)
			: INFINITY;

	/* Its waits would be fio's own. The lightest load is needed all the same. */
	if (by_cpu < 1 && busy > levels[0].busy)
		return;

	struct probe_step *step =
		add(p, PROBE_ARRIVALS, pool_printf(p->pool, "load%.0f", 100 * busy),
		    load_of(p->plan, fmin(fmin(by_chain, by_threads), by_cpu)), weight);

	step->probe.asked_iops = iops * step->probe.load.arrays;
}

static void add_workload(struct planner *p, const struct probes *stored)
{
	const struct load one = load_of(p->plan, 1);
	const struct load all = load_of(p->plan, INFINITY);

	add(p, PROBE_LATENCY, "single", one, 0.5);

	const char *id = add(p, PROBE_DEEP, "deep", one, 0.5)->probe.id;
	const struct probe *deep = probes_find(&p->own, id);

	/* The rest need both. */
	if (probes_find(stored, id) && !(deep && unloaded_s(&p->own) > 0))
		return;
	if (deep && !is_queued(&p->own, deep))
		add(p, PROBE_DEEP, "deeper", one, 0.5);
	if (all.arrays > 1)
		add(p, PROBE_DEEP, "chain", all, 1);
	for (size_t i = 0; i < COUNT_OF(levels); i++)
		add_arrivals(p, levels[i].busy, levels[i].weight);
}

/* All jobs send their first request at once, and the array must work that off before the ramp ends.
 */
static struct probe_shape arrivals_shape(const struct probes *own, const struct probe_step *step)
{
	const unsigned arrays = step->probe.load.arrays;
	const double iops = step->probe.asked_iops / arrays;
	const double ceiling_iops = probes_deep_iops(own);
	const double in_flight = in_flight_at(own, iops / ceiling_iops);
	const double wanted = fmax(
		fmin(iops * step->runtime_s / REQUESTS_PER_JOB, MOST_JOBS_IN_FLIGHT * in_flight),
		LEAST_JOBS_IN_FLIGHT * in_flight);
	/* fio takes whole rates. */
	const double jobs = fmax(
		fmin(fmin(ceil(wanted), floor((double)MOST_THREADS / arrays)), floor(iops)), 1);

	return (struct probe_shape){ (unsigned)jobs, 1,
				     .ramp_s = fmax(PROBE_RAMP_SHARE * step->runtime_s,
						    jobs / (ceiling_iops - iops)) };
}

static void add_left(struct pool *pool, const struct plan *plan, const struct results *results,
		     const struct workload *workload, struct probe_steps *left)
{
	const struct recipe_sweep *sweep = &plan->recipe->sweep;
	const double count = (double)results->wants_latency.count;
	struct planner p = { pool,
			     plan,
			     workload,
			     probes_of_workload(pool, &results->latency_probes, workload->name),
			     results->rig.machine.cpu.threads,
			     { 0 } };

	add_workload(&p, &results->latency_probes);

	const struct probe_steps own = probe_steps_left(
		pool, &p.steps, &results->latency_probes,
		probe_steps_budget_s(plan, sweep->latency_time_s, LEAST_WORKLOAD_S * count) / count,
		LONGEST_IN_POINTS * sweep->runtime_s);

	EACH(step, own)
		if (!(step->probe.asked_iops > 0) ||
		    arrivals_shape(&p.own, step).ramp_s <=
			    step->runtime_s * (1 + PROBE_RAMP_SHARE) / 2)
			*APPEND(pool, *left) = *step;
}

struct probe_steps latency_plan_left(struct pool *pool, const struct plan *plan,
				     const struct results *results)
{
	struct probe_steps left = { 0 };

	EACH(workload, plan->recipe->workloads)
		if (plan->steps.count && strings_contain(&results->wants_latency, workload->name))
			add_left(pool, plan, results, workload, &left);
	return left;
}

const struct probe_step *latency_plan_next(struct pool *pool, const struct plan *plan,
					   const struct results *results, unsigned turn)
{
	struct probe_steps left = { 0 };

	EACH(workload, plan->recipe->workloads)
		if (!left.count && !plan->stage && plan->steps.count &&
		    plan_role(plan, workload)->turn < turn &&
		    strings_contain(&results->wants_latency, workload->name))
			add_left(pool, plan, results, workload, &left);
	return left.items;
}

/* The whole chain gets the depth that filled one array. */
static struct probe_shape deep_shape(const struct plan *plan, const struct results *results,
				     const struct probes *own, const struct probe_step *step)
{
	const struct workload *workload =
		workloads_find(&plan->recipe->workloads, step->probe.workload);
	const struct coordinates place = family_coordinates(workload);
	const struct probe *before = probes_largest(own, PROBE_DEEP, SCOPE_ARRAY);
	const unsigned arrays = step->probe.load.arrays;
	const double wanted = before ? before->in_flight * (arrays > 1 ? 1 : DEEPER)
				     : fmax(coordinates_in_flight(&place),
					    DEPTH_PER_DRIVE * MAX_OF(plan->recipe->array.disks, 1));
	const double in_flight =
		fmax(fmin(wanted, floor((double)PROBE_MOST_IN_FLIGHT / arrays)), 1);
	const double threads =
		ceil(results->rig.machine.cpu.threads / load_of(plan, INFINITY).arrays);

	if (!workload_has_queue(workload))
		return (struct probe_shape){
			(unsigned)fmax(fmin(in_flight, floor((double)MOST_THREADS / arrays)), 1),
			.depth = 1
		};

	/* One job is held to one core. */
	const double jobs =
		fmax(fmin(fmin(threads, MOST_DEEP_JOBS), ceil(in_flight / DEPTH_PER_JOB)),
		     fmin(place.at[AXIS_JOBS], in_flight));

	return (struct probe_shape){ (unsigned)jobs, .depth = (unsigned)ceil(in_flight / jobs) };
}

struct probe_shape latency_plan_shape(const struct plan *plan, const struct results *results,
				      const struct probe_step *step)
{
	struct pool pool = { 0 };
	const struct probes own =
		probes_of_workload(&pool, &results->latency_probes, step->probe.workload);
	const struct probe_shape shape =
		step->probe.kind == PROBE_ARRIVALS ? arrivals_shape(&own, step)
		: step->probe.kind == PROBE_DEEP   ? deep_shape(plan, results, &own, step)
						   : (struct probe_shape){ 1, .depth = 1 };

	pool_free(&pool);
	return shape;
}
