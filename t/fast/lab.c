/* A seed's lab, profiled against the replay. */
#include "t/fast/lab.h"

#include <math.h>

#include "harness/plan/probe_plan.h"
#include "t/fast/replay.h"

struct lab {
	struct pool *pool;
	const struct fast_rules *rules;
	struct recipe recipe;
	struct counts first_drives; /* of each enclosure */
	struct plan plan;
	struct results results;
	uint64_t chance;
};

static void describe(struct lab *lab)
{
	const struct fast_rules *r = lab->rules;
	struct pool *pool = lab->pool;
	struct workload *workload = APPEND(pool, lab->recipe.workloads);

	workload->name = "w";
	settings_set(pool, &workload->options, "rw", r->writes ? "randwrite" : "randread");
	settings_set(pool, &workload->options, "bs", pool_printf(pool, "%u", r->block_bytes));
	settings_set(pool, &workload->options, "iodepth", pool_printf(pool, "%u", r->depth));
	lab->recipe.array.disks = 1;
	lab->recipe.sweep = (struct recipe_sweep){ .repeats = 1, .runtime_s = 1.5, .ramp_s = 0.3 };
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
	struct fast_load fast = { .block_bytes = lab->rules->block_bytes,
				  .writes = lab->rules->writes,
				  .ramp_s = lab->recipe.sweep.ramp_s,
				  .seconds = lab->recipe.sweep.runtime_s,
				  .chance = ++lab->chance };
	struct point *point = APPEND(lab->pool, lab->results.points);

	load_drives(lab, &step->load, step->load.position, 0, lab->rules->depth, &fast);

	const struct fast_outcome outcome = fast_replay(lab->rules, &fast);

	*point = point_unknown();
	point->id = step->id;
	point->workload = "w";
	point->load = step->load;
	point->iops = outcome.iops;
	point->read_iops = fast.writes ? 0 : outcome.iops;
	point->write_iops = outcome.iops - point->read_iops;
	point->bytes_per_s = outcome.iops * fast.block_bytes;
	point->latency_us = outcome.latency_us;
}

static void take_probe(struct lab *lab, const struct probe_step *step)
{
	const struct probe_shape shape = probe_plan_shape(&lab->plan, &lab->results, step);
	const bool is_own = step->probe.kind == PROBE_LATENCY;
	struct fast_load fast = { .block_bytes = is_own ? lab->rules->block_bytes
							: (unsigned)shape.block_bytes,
				  .ramp_s = PROBE_RAMP_SHARE * step->runtime_s,
				  .seconds = step->runtime_s,
				  .chance = ++lab->chance };
	struct probe probe = step->probe;

	load_drives(lab, &probe.load, step->enclosure, step->array,
		    is_own ? 1 : shape.jobs * shape.depth, &fast);
	if (probe.scope == SCOPE_TILTED)
		load_drives(lab, &(struct load){ FAST_BAYS, 1, 0, NULL }, step->tilt, 0,
			    shape.jobs * shape.tilted_depth, &fast);

	const struct fast_outcome outcome = fast_replay(lab->rules, &fast);

	probe.took_s = step->seconds;
	probe.seconds = step->runtime_s;
	probe.block_bytes = is_own ? 0 : shape.block_bytes;
	probe.iops = outcome.iops;
	probe.bytes_per_s = outcome.iops * fast.block_bytes;
	probe.latency_us = outcome.latency_us;
	for (unsigned i = 0; i < probe.load.enclosures; i++) {
		double *iops = APPEND(lab->pool, probe.enclosure_iops);

		for (unsigned bay = 0; bay < FAST_BAYS; bay++)
			*iops += outcome.drive_iops[lab->first_drives.items[step->enclosure + i] +
						    bay];
	}
	probe_judge(lab->pool, &lab->results.probes, &probe);
	*APPEND(lab->pool, lab->results.probes) = probe;
}

struct results fast_lab_profile(struct pool *pool, const struct fast_rules *rules, bool with_probes)
{
	struct lab lab = { pool, rules, .results.wants_probes = with_probes,
			   .chance = rules->seed << 16 };
	struct error err;

	describe(&lab);
	lab.plan = (struct plan){ .pool = pool, .recipe = &lab.recipe };
	if (!plan_make(&lab.plan, &lab.results, &err))
		return lab.results;
	EACH(step, lab.plan.steps)
		take_point(&lab, step);
	for (const struct probe_step *step;
	     (step = probe_plan_next(pool, &lab.plan, &lab.results));)
		take_probe(&lab, step);
	return lab.results;
}
