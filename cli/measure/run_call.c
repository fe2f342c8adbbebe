/* A call of `run` or `profile`: its flags, and the sweep that they ask for. */
#include "cli/measure/run_call.h"

#include <string.h>

#include "base/os/interrupt.h"
#include "base/os/path.h"
#include "base/words.h"
#include "cli/measure/plan_output.h"
#include "cli/measure/screen.h"
#include "cli/shipped.h"
#include "formats/recipe/reader.h"
#include "harness/sweep.h"

const struct flag run_call_flags[] = {
	{ "output", 'o', "DIR", .help = "the results folder (default: results/NAME of the rig)" },
	{ "dry-run", 0, NULL, .help = "check everything, and print the devices and the points" },
	{ "destroy-data", 0, NULL, .help = "allow writing to the disks and targets of the recipe" },
	{ "destroy-remote-data", 0, NULL,
	  .help = "allow writing to targets on load hosts, unchecked" },
	{ "refresh", 0, "OLD_DIR", .help = "measure only what has changed since that run" },
	{ "probe", 0, NULL, .help = "add the probes to a run that was finished without them" },
	{ "replace-disks", 0, NULL,
	  .help = "on resuming, accept other disks for those that are gone" },
	{ "moved", 0, NULL, .help = "go on after a pause although the cabling looks the same" },
	{ "allow-fio", 0, "NAME",
	  .help = "pass on a fio option or engine that rigfit does not know", .repeats = true },
	{ 0 },
};

bool run_call_sweep(struct call *call, struct run *run, struct error *err)
{
	struct recipe *recipe = pool_alloc(call->pool, 1, sizeof(*recipe));
	const char *name = call->operands.items[0];
	const char *path = shipped_find(call->pool, SHIPPED_RECIPE, name);
	struct strings allowed = { 0 };

	if (path != name && strchr(path, '/') &&
	    (call_flag(call, "destroy-data") || call_flag(call, "destroy-remote-data")))
		return FAIL_INPUT(err,
				  "%s is an example, whose devices may not be yours; copy it, and "
				  "list your own",
				  path);
	EACH(flag, call->flags)
		if (words_equal(flag->key, "allow-fio"))
			strings_add(call->pool, &allowed, flag->value);
	if (!recipe_load(call->pool, path, &allowed, recipe, err))
		return recipe->faults.texts.count && sweep_list_faults(recipe, err);

	struct task task = {
		.recipe = recipe,
		.directory = call_flag(call, "output"),
		.refresh = call_flag(call, "refresh"),
		.dry = call_flag(call, "dry-run"),
		.destroy_data = call_flag(call, "destroy-data"),
		.destroy_remote_data = call_flag(call, "destroy-remote-data"),
		.replace_disks = call_flag(call, "replace-disks"),
		.probe = call_flag(call, "probe"),
		.moved = call_flag(call, "moved"),
	};
	const struct observer *observer = screen_start(call->pool);

	if (!task.directory)
		task.directory =
			path_join(call->pool, "results", words_slug(call->pool, recipe->name));
	interrupt_catch();

	const bool ok = sweep_run(call->pool, &task, observer, run, err);

	screen_end(observer);
	if (ok && task.dry)
		plan_output_print(call, run);
	if (ok && run->pause)
		plan_output_pause(call, run);
	call->answer_is_no = run->pause;
	return ok;
}
