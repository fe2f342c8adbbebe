/* rigfit check */
#include <stdio.h>

#include "cli/measure/machine_input.h"
#include "cli/output.h"
#include "formats/profile_file.h"
#include "model/predict/changes.h"

static void print_json(struct pool *pool, const struct changes *changes)
{
	const struct strings outdated = outdated_names(pool, changes->outdated);
	json_t *list = json_array();

	EACH(change, *changes) {
		const struct strings models = outdated_names(pool, change->outdates);

		json_array_append_new(list, json_pack("{s:s, s:s, s:o, s:o, s:i, s:o}", "part",
						      change->part, "what", change->what, "before",
						      json_from_text(change->before), "after",
						      json_from_text(change->after), "count",
						      change->times, "outdates",
						      json_from_strings(&models)));
	}
	output_json(pool, json_owned(pool, json_pack("{s:b, s:o, s:o}", "stale", outdated.count > 0,
						     "outdated", json_from_strings(&outdated),
						     "changes", list)));
}

static void print_changes(struct pool *pool, const struct changes *changes)
{
	struct table *table = table_start(pool, "ll", "CHANGE", "OUTDATES");

	EACH(change, *changes) {
		const struct strings models = outdated_names(pool, change->outdates);

		table_row(table, change_describe(pool, change),
			  models.count ? strings_join(pool, &models, ", ") : "nothing");
	}
	table_print(table);
	if (changes->outdated)
		puts("\nThe profile is stale. To measure what is outdated: rigfit profile RECIPE "
		     "--refresh OLD_DIR -o DIR");
	else
		puts("The profile still fits this machine.");
}

static bool check_profile(struct call *call, struct error *err)
{
	const char *path = call_flag(call, "profile");
	struct sysroot root = { 0 };
	struct profile profile;
	struct machine machine;

	if (!profile_load(call->pool, path, &profile, err))
		return false;
	if (!profile.rig.machine.kernel)
		return FAIL_AT(
			err, path, 0,
			"does not say what machine it was measured on, so it cannot be checked");
	if (!machine_input_read(call, &root, false, &machine, err))
		return false;

	const struct changes changes = changes_between(call->pool, &profile.rig.machine, &machine);

	(call->json ? print_json : print_changes)(call->pool, &changes);
	call->answer_is_no = changes.outdated;
	return true;
}

static const struct flag flags[] = {
	{ "profile", 'p', "PROFILE", .help = "the profile, or a folder that holds one",
	  .required = true },
	{ 0 },
};

const struct command command_check = {
	.name = "check",
	.summary = "say whether the hardware has changed under a profile",
	.usage = "-p PROFILE [--sysroot DIR]",
	.about = "Lists what changed, and which models that outdates. Exits 3 if the profile is "
		 "stale.",
	.example = "rigfit check -p out/profile.json",
	.flags = { flags, machine_input_flags },
	.run = check_profile,
};
