/* A seed's lab, profiled against the replay. */
#include "t/fast/lab.h"

#include <limits.h>
#include <math.h>

#include "formats/recipe/vary.h"
#include "harness/plan/latency_plan.h"
#include "harness/plan/probe_plan.h"
#include "t/fast/replay.h"

struct lab {
	struct pool *pool;
	const struct fast_rules *rules;
	struct recipe recipe;
	struct counts first_drives; /* of each enclosure */
	struct plan plan;
	struct results results;
	const struct fast_method *method;
	uint64_t chance;
};

static void add_workload(struct lab *lab, const char *name, bool writes)
{
	const struct fast_rules *r = lab->rules;
	struct pool *pool = lab->pool;
	struct workload *workload = pool_alloc(pool, 1, sizeof(*workload));
	struct error never;

	workload->name = name;
	settings_set(pool, &workload->options, "rw", writes ? "randwrite" : "randread");
	if (!lab->method->variation.values[AXIS_SIZE].count)
		settings_set(pool, &workload->options, "bs",
			     pool_printf(pool, "%u", r->block_bytes));
	if (!lab->method->variation.values[AXIS_DEPTH].count)
		settings_set(pool, &workload->options, "iodepth",
			     pool_printf(pool, "%u", r->depth));
	vary_expand(pool, &lab->method->variation, workload, "", &lab->recipe.workloads, &never);
	if (lab->method->variation.whole_line)
		strings_add(pool, &lab->recipe.whole_families, workload->name);
}

static void describe(struct lab *lab)
{
	const struct fast_rules *r = lab->rules;
	struct pool *pool = lab->pool;

	if (lab->method->both_ways)
		add_workload(lab, lab->method->long_names ? "randread" : "r", false);
	add_workload(lab, lab->method->long_names ? "randwrite" : "w",
		     r->writes || lab->method->both_ways);
	lab->recipe.array.disks = 1;
	lab->recipe.sweep = (struct recipe_sweep){ .repeats = 1,
						   .runtime_s = lab->method->runtime_s,
						   .ramp_s = lab->method->runtime_s / 5,
						   .latency_time_s = lab->method->latency_time_s };
	lab->results.workloads = lab->recipe.workloads;
	lab->results.rig = (struct rig){ .name = "fast-rig",
					 .storage = STORAGE_TARGETS,
					 .level = "none",
					 .disks_per_array = 1,
					 .arrays_per_enclosure = FAST_BAYS,
					 .machine.cpu.threads = 2,
					 .machine.cpu.cores = 2 };
	for (unsigned card = 0; card < FAST_CARDS; card++) {
		for (unsigned position = 0;
		     position < FAST_POSITIONS && r->lab.drives[card][position]; position++) {
			*APPEND(pool, lab->recipe.enclosures) = (struct recipe_enclosure){
				.card = card ? pool_printf(pool, "%u", card) : NULL,
				.position = position
			};
			APPEND(pool, lab->results.enclosures)->arrays.count =
				r->lab.drives[card][position];
			*APPEND(pool, lab->first_drives) = fast_drive(card, position, 0);
		}
	}
}

static void load_drives(const struct lab *lab, const struct load *load, unsigned enclosure,
			unsigned first_bay, unsigned depth, struct fast_load *fast)
{
	unsigned left = load->arrays;

	for (unsigned i = enclosure; i < enclosure + load->enclosures; i++)
		for (unsigned bay = first_bay;
		     i < lab->plan.used.count && bay < lab->plan.used.items[i] && left;
		     bay++, left--)
			fast->depths[lab->first_drives.items[i] + bay] = depth;
}

static void take_point(struct lab *lab, const struct step *step)
{
	const struct coordinates place = family_coordinates(step->workload);
	struct fast_load fast = { .block_bytes = (unsigned)place.at[AXIS_SIZE],
				  .writes = workload_does(step->workload, DIRECTION_WRITE),
				  .keep = lab->pool,
				  .ramp_s = lab->recipe.sweep.ramp_s,
				  .seconds = lab->recipe.sweep.runtime_s,
				  .chance = ++lab->chance };
	struct point *point = APPEND(lab->pool, lab->results.points);

	load_drives(lab, &step->load, step->load.position, 0, (unsigned)place.at[AXIS_DEPTH],
		    &fast);

	const struct fast_outcome outcome = fast_replay(lab->rules, &fast);

	*point = point_unknown();
	point->id = step->id;
	point->workload = step->workload->name;
	point->seconds = fast.seconds;
	point->load = step->load;
	point->iops = outcome.iops;
	point->read_iops = fast.writes ? 0 : outcome.iops;
	point->write_iops = outcome.iops - point->read_iops;
	point->bytes_per_s = outcome.iops * fast.block_bytes;
	point->latency_us = outcome.latency_us;
	point->latency_p99_us = outcome.percentiles_us[STATISTIC_P99];
	*(fast.writes ? &point->write_latency : &point->read_latency) =
		(struct latency){ outcome.latency_us, outcome.percentiles_us[STATISTIC_P50], NAN,
				  outcome.percentiles_us[STATISTIC_P99],
				  outcome.percentiles_us[STATISTIC_P999] };
}

static void take_probe(struct lab *lab, const struct probe_step *step, struct probe_shape shape,
		       struct probes *stored)
{
	const struct workload *own = workloads_find(&lab->recipe.workloads, step->probe.workload);
	const double ramp_s = fmax(PROBE_RAMP_SHARE * step->runtime_s, shape.ramp_s);
	struct fast_load fast = { .block_bytes =
					  own ? (unsigned)family_coordinates(own).at[AXIS_SIZE]
					      : (unsigned)shape.block_bytes,
				  .writes = own && workload_does(own, DIRECTION_WRITE),
				  .ramp_s = ramp_s,
				  .seconds = (1 + PROBE_RAMP_SHARE) * step->runtime_s - ramp_s,
				  .arrivals_iops = step->probe.asked_iops,
				  .keep = own ? lab->pool : NULL,
				  .chance = ++lab->chance };
	struct probe probe = step->probe;

	load_drives(lab, &probe.load, step->enclosure, step->array, shape.jobs * shape.depth,
		    &fast);
	if (probe.scope == SCOPE_TILTED)
		load_drives(lab, &(struct load){ FAST_BAYS, 1, 0, NULL }, step->tilt, 0,
			    shape.jobs * shape.tilted_depth, &fast);

	const struct fast_outcome outcome = fast_replay(lab->rules, &fast);

	probe.took_s = step->seconds;
	probe.seconds = step->runtime_s;
	probe.block_bytes = shape.block_bytes;
	probe.in_flight = probe.load.arrays * shape.jobs * shape.depth;
	probe.histogram = outcome.histogram;
	probe.iops = outcome.iops;
	probe.bytes_per_s = outcome.iops * fast.block_bytes;
	probe.latency_us = outcome.latency_us;
	for (unsigned i = 0; i < probe.load.enclosures; i++) {
		double *iops = APPEND(lab->pool, probe.enclosure_iops);

		for (unsigned bay = 0; bay < FAST_BAYS; bay++)
			*iops += outcome.drive_iops[lab->first_drives.items[step->enclosure + i] +
						    bay];
	}
	probe_judge(lab->pool, stored, &probe);
	*APPEND(lab->pool, *stored) = probe;
}

struct results fast_lab_profile(struct pool *pool, const struct fast_rules *rules,
				const struct fast_method *method)
{
	struct lab lab = { pool, rules, .results.wants_probes = method->probes, .method = method,
			   .chance = rules->seed << 16 };
	struct error err;

	describe(&lab);
	lab.plan = (struct plan){ .pool = pool, .recipe = &lab.recipe };
	if (!plan_make(&lab.plan, &lab.results, &err))
		return lab.results;
	EACH(step, lab.plan.steps)
		take_point(&lab, step);
	EACH(workload, lab.recipe.workloads)
		if (method->latency && plan_role(&lab.plan, workload)->deepest == workload)
			strings_add(pool, &lab.results.wants_latency, workload->name);
	for (const struct probe_step *step;
	     (step = latency_plan_next(pool, &lab.plan, &lab.results, UINT_MAX));)
		take_probe(&lab, step, latency_plan_shape(&lab.plan, &lab.results, step),
			   &lab.results.latency_probes);
	for (const struct probe_step *step;
	     (step = probe_plan_next(pool, &lab.plan, &lab.results));)
		take_probe(&lab, step, probe_plan_shape(&lab.plan, &lab.results, step),
			   &lab.results.probes);
	return lab.results;
}
