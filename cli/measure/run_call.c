/* What `run` and `profile` share: their flags, the dry run and the sweep. */
#include "cli/measure/run_call.h"

#include <stdio.h>
#include <string.h>

#include "base/os/interrupt.h"
#include "base/os/path.h"
#include "base/text.h"
#include "base/units.h"
#include "base/words.h"
#include "cli/measure/screen.h"
#include "cli/output.h"
#include "cli/shipped.h"
#include "formats/recipe/reader.h"
#include "formats/results_file.h"
#include "harness/plan/plan.h"
#include "harness/sweep.h"

const struct flag measuring_flags[] = {
	{ "output", 'o', "DIR", .help = "the results folder (default: results/NAME of the rig)" },
	{ "dry-run", 0, NULL, .help = "check everything, and print the devices and the points" },
	{ "destroy-data", 0, NULL, .help = "allow writing to the disks and targets of the recipe" },
	{ "destroy-remote-data", 0, NULL,
	  .help = "allow writing to targets on load hosts, unchecked" },
	{ "refresh", 0, "OLD_DIR", .help = "measure only what has changed since that run" },
	{ "replace-disks", 0, NULL,
	  .help = "on resuming, accept other disks for those that are gone" },
	{ "moved", 0, NULL, .help = "go on after a pause although the cabling looks the same" },
	{ 0 },
};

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
	const struct array_refs arrays = run_used_arrays(run->pool, run);
	json_t *devices = json_array();

	EACH(array, arrays) {
		const struct disk_refs disks = disks_of(run->pool, *array);

		EACH(disk, disks)
			json_array_append_new(
				devices,
				json_pack("{s:s, s:o, s:o, s:o, s:b}", "array", (*array)->name,
					  "host",
					  json_from_text((*array)->host ? (*array)->host->name
									: NULL),
					  "path", json_from_text((*disk)->path), "id",
					  json_from_text((*disk)->id), "written", run->writes));
	}
	return devices;
}

static void print_devices(const struct run *run)
{
	const struct array_refs arrays = run_used_arrays(run->pool, run);
	struct table *table = table_start(run->pool, "llrl", "ARRAY", "DEVICE", "SIZE", "KNOWN BY");
	size_t count = 0;

	EACH(array, arrays) {
		const struct disk_refs disks = disks_of(run->pool, *array);

		count += disks.count;
		EACH(disk, disks)
			table_row(table, (*array)->name, (*disk)->path,
				  (*array)->host ? "unknown"
						 : units_bytes(run->pool, (double)(*disk)->bytes),
				  (*disk)->id);
	}
	if (!count)
		return;
	if (run->writes)
		printf("With --destroy-%sdata, %s would be overwritten:\n",
		       recipe_is_remote(run->recipe) ? "remote-" : "",
		       words_count(run->pool, count, "device"));
	else
		printf("%s would be read, and none written:\n",
		       words_count(run->pool, count, "device"));
	table_print(table);
	putchar('\n');
}

static void print_pause(const struct call *call, const struct run *run)
{
	if (call->json) {
		json_t *document = results_to_json(run->pool, &run->results);

		json_object_set_new(document, "paused", json_from_text(run->pause));
		output_json(run->pool, document);
		return;
	}
	printf("The run has stopped for a manual step. No array of its own is left on the "
	       "disks.\n\n    %s\n\nThen give the same command again.\n",
	       text_printable(run->pool, run->pause));
}

static void print_plan_json(const struct run *run)
{
	json_t *points = json_array();

	EACH(step, run->steps)
		json_array_append_new(
			points, json_pack("{s:s, s:s, s:i, s:i, s:i, s:i, s:f, s:b}", "id",
					  step->id, "workload", step->workload->name, "arrays",
					  step->load.arrays, "enclosures", step->load.enclosures,
					  "position", step->load.position, "repeat", step->repeat,
					  "seconds", plan_step_s(run), "done", step->done));
	output_json(run->pool,
		    json_owned(run->pool, json_pack("{s:b, s:o, s:f, s:o}", "dry_run", true,
						    "devices", devices_json(run), "seconds",
						    plan_left_s(run), "points", points)));
}

static void print_plan(const struct run *run)
{
	struct pool *pool = run->pool;
	struct table *table =
		table_start(pool, "rllrr", "POINT", "WORKLOAD", "LOAD", "REPEAT", "TIME");
	const struct recipe_sweep *sweep = &run->recipe->sweep;
	size_t left = 0;

	EACH(step, run->steps) {
		const bool done = step->done;

		left += !done;
		table_row(table, units_whole(pool, (double)(step - run->steps.items + 1)),
			  step->workload->name, load_describe(pool, &step->load),
			  step->repeat ? units_whole(pool, step->repeat) : "spot",
			  done ? "done" : units_duration(pool, plan_step_s(run)));
	}
	print_devices(run);
	table_print(table);
	printf("\n%s%s to measure, in about %s (assumed: fio starts in half a second).\n",
	       sweep->precision_percent > 0 ? "At most " : "", words_count(pool, left, "point"),
	       units_duration(pool, plan_left_s(run)));
	if (sweep->steady_state)
		printf("A point that does not settle takes up to %s more.\n",
		       units_duration(pool, sweep->steady_limit_s - sweep->steady_window_s));
	if (run->enclosures.items[0].spec->storage == STORAGE_DISKS ||
	    run->recipe->prepare.precondition)
		puts("Purging, the first sync and preconditioning come on top; their time is "
		     "unknown.");
	EACH(enclosure, run->recipe->enclosures)
		if (enclosure->pause)
			printf("The run stops before position %u: %s\n", enclosure->position,
			       text_printable(pool, enclosure->pause));
	puts("Nothing was written.");
}

bool measuring_run(struct call *call, struct run *run, struct error *err)
{
	struct recipe *recipe = pool_alloc(call->pool, 1, sizeof(*recipe));
	const char *name = call->operands.items[0];
	const char *path = shipped_find(call->pool, SHIPPED_RECIPE, name);

	if (path != name && strchr(path, '/') &&
	    (call_flag(call, "destroy-data") || call_flag(call, "destroy-remote-data")))
		return FAIL_INPUT(err,
				  "%s is an example, whose devices may not be yours; copy it, and "
				  "list your own",
				  path);
	if (!recipe_load(call->pool, path, recipe, err))
		return false;
	*run = (struct run){
		.pool = call->pool,
		.recipe = recipe,
		.observer = progress_start(call->pool),
		.directory = call_flag(call, "output"),
		.refresh = call_flag(call, "refresh"),
		.dry = call_flag(call, "dry-run"),
		.destroy_data = call_flag(call, "destroy-data"),
		.destroy_remote_data = call_flag(call, "destroy-remote-data"),
		.replace_disks = call_flag(call, "replace-disks"),
		.moved = call_flag(call, "moved"),
	};
	if (!run->directory)
		run->directory =
			path_join(call->pool, "results", words_slug(call->pool, recipe->name));
	interrupt_catch();

	const bool ok = sweep_run(run, err);

	progress_end(run->observer);
	if (ok && run->dry)
		(call->json ? print_plan_json : print_plan)(run);
	if (ok && run->pause)
		print_pause(call, run);
	call->answer_is_no = run->pause;
	return ok;
}
