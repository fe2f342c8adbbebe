/* What `run` and `profile` share: their flags, the dry run and the sweep. */
#include "cli/measuring.h"

#include <stdio.h>

#include "base/file.h"
#include "base/interrupt.h"
#include "base/units.h"
#include "base/words.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "harness/plan.h"
#include "harness/sweep.h"

static void print_plan_json(const struct run *run)
{
	json_t *points = json_array();

	EACH(step, run->steps)
		json_array_append_new(
			points,
			json_pack("{s:s, s:s, s:i, s:i, s:i, s:i, s:f, s:b}", "id", step->id,
				  "workload", step->workload->name, "arrays", step->load.arrays,
				  "enclosures", step->load.enclosures, "position",
				  step->load.position, "repeat", step->repeat, "seconds",
				  plan_step_s(run), "done", plan_step_done(run, step)));
	output_json(run->pool,
		    json_owned(run->pool, json_pack("{s:b, s:f, s:o}", "dry_run", true, "seconds",
						    plan_left_s(run), "points", points)));
}

static void print_plan(const struct run *run)
{
	struct pool *pool = run->pool;
	struct table *table =
		table_start(pool, "rllrr", "POINT", "WORKLOAD", "LOAD", "REPEAT", "TIME");
	size_t left = 0;

	EACH(step, run->steps) {
		const bool done = plan_step_done(run, step);

		left += !done;
		table_row(table, units_whole(pool, (double)(step - run->steps.items + 1)),
			  step->workload->name, load_describe(pool, &step->load),
			  units_whole(pool, step->repeat),
			  done ? "done" : units_duration(pool, plan_step_s(run)));
	}
	table_print(table);
	printf("\n%s to measure, in about %s (assumed: fio starts in half a second).\nNothing was "
	       "written.\n",
	       words_count(pool, left, "point"), units_duration(pool, plan_left_s(run)));
}

bool measuring_run(struct call *call, struct run *run, struct error *err)
{
	struct recipe *recipe = pool_alloc(call->pool, 1, sizeof(*recipe));
	const bool dry = call_flag(call, "dry-run");

	if (!recipe_load(call->pool, call->operands.items[0], recipe, err))
		return false;
	*run = (struct run){
		.pool = call->pool,
		.recipe = recipe,
		.observer = progress_start(call->pool),
		.directory = call_flag(call, "output"),
	};
	if (!run->directory)
		run->directory =
			path_join(call->pool, "results", words_slug(call->pool, recipe->name));
	interrupt_catch();

	const bool ok = dry ? sweep_plan(run, err) : sweep_run(run, err);

	progress_end(run->observer);
	if (ok && dry)
		(call->json ? print_plan_json : print_plan)(run);
	return ok;
}
