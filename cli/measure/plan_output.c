/* What a run is going to do, and the manual step that it waits for. */
#include "cli/measure/plan_output.h"

#include <math.h>
#include <stdio.h>

#include "base/text.h"
#include "base/units.h"
#include "base/words.h"
#include "cli/measure/results_output.h"
#include "cli/output.h"
#include "formats/results_file.h"
#include "harness/plan/latency_plan.h"
#include "harness/plan/probe_plan.h"
#include "harness/prepare/forecast.h"

struct disk_refs {
	const struct disk_record **items;
	size_t count;
};

static struct disk_refs disks_of(struct pool *pool, const struct array *array)
{
	struct disk_refs disks = { 0 };

	EACH(device, array->devices)
		*APPEND(pool, disks) = &(*device)->record;
	if (array->host)
		*APPEND(pool, disks) = array->record->disks.items;
	return disks;
}

static json_t *devices_json(const struct run *run)
{
	const struct arrays arrays = claim_arrays(run->pool, &run->claim);
	json_t *devices = json_array();

	EACH(array, arrays) {
		const struct disk_refs disks = disks_of(run->pool, array);

		EACH(disk, disks)
			json_array_append_new(
				devices,
				json_pack("{s:s, s:o, s:o, s:o, s:b}", "array", array->name, "host",
					  json_from_text(array->host ? array->host->name : NULL),
					  "path", json_from_text((*disk)->path), "id",
					  json_from_text((*disk)->id), "written",
					  run->task.writes));
	}
	return devices;
}

static void print_devices(const struct run *run)
{
	const struct arrays arrays = claim_arrays(run->pool, &run->claim);
	struct table *table = table_start(run->pool, "llrl", "ARRAY", "DEVICE", "SIZE", "KNOWN BY");
	size_t count = 0;

	EACH(array, arrays) {
		const struct disk_refs disks = disks_of(run->pool, array);

		count += disks.count;
		EACH(disk, disks)
			table_row(table, array->name, (*disk)->path,
				  array->host ? "unknown"
					      : units_bytes(run->pool, (double)(*disk)->bytes),
				  (*disk)->id);
	}
	if (!count)
		return;
	if (run->task.writes)
		printf("With --destroy-%sdata, %s would be overwritten:\n",
		       recipe_is_remote(run->task.recipe) ? "remote-" : "",
		       words_count(run->pool, count, "device"));
	else
		printf("%s would be read, and none written:\n",
		       words_count(run->pool, count, "device"));
	table_print(table);
	putchar('\n');
}

void plan_output_pause(const struct call *call, const struct run *run)
{
	if (call->json) {
		results_output_json(run->pool, &run->store.results, "paused",
				    json_from_text(run->pause));
		return;
	}
	printf("The run has stopped for a manual step. No array of its own is left on the "
	       "disks.\n\n    %s\n\nThen give the same command again.\n",
	       text_printable(run->pool, run->pause));
}

/* Those of latency come first, as in the run. */
static struct probe_steps probes_left(const struct run *run)
{
	const struct probe_steps limits =
		probe_plan_left(run->pool, &run->plan, &run->store.results);
	struct probe_steps steps = latency_plan_left(run->pool, &run->plan, &run->store.results);

	EACH(step, limits)
		*APPEND(run->pool, steps) = *step;
	return steps;
}

/* The time of the steps whose time is known, the points included. */
static double known_s(const struct run *run, const struct chores *chores)
{
	const struct probe_steps probes = probes_left(run);
	double seconds = plan_left_s(&run->plan) + probe_steps_seconds(&probes);

	EACH(chore, *chores)
		seconds += fmax(chore->seconds, 0);
	return seconds;
}

static void print_preparation(const struct run *run)
{
	const struct chores chores = forecast_chores(run->pool, &run->plan, &run->claim);
	const struct recipe *recipe = run->task.recipe;

	if (!chores.count)
		return;

	struct table *table = table_start(run->pool, "lr", "PREPARATION", "TIME");

	EACH(chore, chores)
		table_row(table, chore->name, units_duration(run->pool, chore->seconds));
	putchar('\n');
	table_print(table);
	if (isnan(forecast_total_s(&chores)))
		puts("\nThat comes on top. Its time depends on the sizes of disks that rigfit "
		     "cannot see.");
	else
		printf("\nAbout %s in all (assumed: %s).\n",
		       units_duration(run->pool, known_s(run, &chores)), forecast_assumption);
	if (recipe->enclosures.items[recipe->enclosures.count - 1].stage > run->plan.stage)
		puts("The disks are prepared again after each manual step.");
}

static json_t *probes_json(struct probe_steps steps)
{
	json_t *probes = json_array();

	EACH(step, steps)
		json_array_append_new(probes, json_pack("{s:s, s:s, s:s, s:i, s:i, s:i, s:f}", "id",
							step->probe.id, "kind",
							probe_kind_names[step->probe.kind], "scope",
							probe_scope_names[step->probe.scope],
							"arrays", step->probe.load.arrays,
							"enclosures", step->probe.load.enclosures,
							"position", step->probe.load.position,
							"seconds", step->seconds));
	return probes;
}

static void print_probes(const struct run *run)
{
	const struct probe_steps steps = probes_left(run);

	if (!steps.count)
		return;

	struct table *table = table_start(run->pool, "lr", "PROBE", "TIME");

	bool writes = false;

	EACH(step, steps) {
		writes = writes ||
			 (step->probe.workload &&
			  strings_contain(&run->task.writing_workloads, step->probe.workload));
		table_row(table, probe_describe(run->pool, &step->probe),
			  units_duration(run->pool, step->seconds));
	}
	putchar('\n');
	table_print(table);
	printf("\nUp to %s%s add about %s (assumed).\n",
	       words_count(run->pool, steps.count, "probe"), writes ? "" : ", which only read,",
	       units_duration(run->pool, probe_steps_seconds(&steps)));
}

static void print_plan_json(const struct run *run)
{
	const struct chores chores = forecast_chores(run->pool, &run->plan, &run->claim);
	json_t *preparation = json_array();
	json_t *points = json_array();

	EACH(step, run->plan.steps)
		json_array_append_new(
			points,
			json_pack("{s:s, s:s, s:i, s:i, s:i, s:i, s:f, s:b}", "id", step->id,
				  "workload", step->workload->name, "arrays", step->load.arrays,
				  "enclosures", step->load.enclosures, "position",
				  step->load.position, "repeat", step->repeat, "seconds",
				  plan_step_s(run->task.recipe), "done", step->done));
	EACH(chore, chores)
		json_array_append_new(preparation, json_pack("{s:o, s:o, s:s}", "name",
							     json_from_text(chore->name), "seconds",
							     json_from_real(chore->seconds),
							     "basis", "assumed"));
	output_json(
		run->pool,
		json_owned(run->pool,
			   json_pack("{s:b, s:o, s:o, s:f, s:o, s:o, s:o, s:o}", "dry_run", true,
				     "caveats", json_from_strings(&run->store.results.rig.caveats),
				     "devices", devices_json(run), "seconds", known_s(run, &chores),
				     "preparation", preparation, "points", points, "probes",
				     probes_json(probe_plan_left(run->pool, &run->plan,
								 &run->store.results)),
				     "latency_probes",
				     probes_json(latency_plan_left(run->pool, &run->plan,
								   &run->store.results)))));
}

static void print_plan(const struct run *run)
{
	struct pool *pool = run->pool;
	struct table *table =
		table_start(pool, "rllrr", "POINT", "WORKLOAD", "LOAD", "REPEAT", "TIME");
	const struct recipe_sweep *sweep = &run->task.recipe->sweep;
	size_t left = 0;

	EACH(step, run->plan.steps) {
		const bool done = step->done;

		left += !done;
		table_row(table, units_whole(pool, (double)(step - run->plan.steps.items + 1)),
			  step->workload->name, load_describe(pool, &step->load),
			  step->repeat ? units_whole(pool, step->repeat) : "spot",
			  done ? "done" : units_duration(pool, plan_step_s(run->task.recipe)));
	}
	print_devices(run);
	table_print(table);
	printf("\n%s%s to measure, in about %s (assumed: fio starts in half a second).\n",
	       sweep->precision_percent > 0 ? "At most " : "", words_count(pool, left, "point"),
	       units_duration(pool, plan_left_s(&run->plan)));
	if (run->plan.whole_product > run->plan.steps.count)
		printf("With \"vary = all\" there would be %s, in about %s.\n",
		       words_count(pool, run->plan.whole_product, "point"),
		       units_duration(pool, (double)run->plan.whole_product *
						    plan_step_s(run->task.recipe)));
	if (sweep->steady_state)
		printf("A point that does not settle takes up to %s more.\n",
		       units_duration(pool, sweep->steady_limit_s - sweep->steady_window_s));
	print_probes(run);
	print_preparation(run);
	EACH(enclosure, run->task.recipe->enclosures)
		if (enclosure->pause)
			printf("The run stops before position %u: %s\n", enclosure->position,
			       text_printable(pool, enclosure->pause));
	puts("Nothing was written.");
}

void plan_output_print(const struct call *call, const struct run *run)
{
	(call->json ? print_plan_json : print_plan)(run);
}
