/* rigfit init */
#include <stdio.h>

#include "base/os/file.h"
#include "base/words.h"
#include "cli/measure/machine_input.h"
#include "cli/output.h"
#include "formats/recipe/draft.h"

static bool write_recipe(struct call *call, struct error *err)
{
	struct pool *pool = call->pool;
	const char *path = call_flag(call, "output");
	struct sysroot root = { 0 };
	const struct draft_options options = { call_flag(call, "quick"), call_flag(call, "like") };
	struct machine machine;
	struct recipe_draft draft;

	if (path && file_exists(path))
		return FAIL_INPUT(err, "%s exists already; choose another name, or remove it",
				  path);
	if (!machine_input_read(call, &root, true, &machine, err) ||
	    !recipe_draft(pool, &machine, &options, &draft, err))
		return false;
	if (path && !file_write(path, draft.text, err))
		return false;
	if (call->json)
		output_json(pool,
			    json_owned(pool, json_pack("{s:o, s:o, s:o}", "recipe",
						       json_from_text(draft.text), "disks",
						       json_from_strings(&draft.disks), "left_out",
						       json_from_strings(&draft.left_out))));
	else if (path)
		printf("%s lists %s, and leaves out %zu. Read it, then: rigfit run %s --dry-run\n",
		       path, words_count(pool, draft.disks.count, "disk"), draft.left_out.count,
		       path);
	else
		fputs(draft.text, stdout);
	return true;
}

static const struct flag flags[] = {
	{ "output", 'o', "RECIPE", .help = "write it to this new file, not to stdout" },
	{ "quick", 0, NULL, .help = "a short rehearsal, without preconditioning" },
	{ "like", 0, "DISK", .help = "take the disks like this one, not the commonest" },
	{ 0 },
};

const struct command command_init = {
	.name = "init",
	.summary = "write a recipe for this machine's free disks",
	.usage = "[-o RECIPE] [--quick] [--like DISK] [--sysroot DIR]",
	.about = "Lists the free disks by stable names, grouped by enclosure. Those that are\n"
		 "in use, remote, zoned or unlike the rest are left out, each with its reason.",
	.example = "rigfit init -o lab.ini",
	.flags = { flags, machine_input_flags },
	.run = write_recipe,
};
