/* rigfit fit */
#include <stdio.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/words.h"
#include "cli/predict/fit_output.h"
#include "cli/predict/model_flag.h"
#include "formats/profile_file.h"
#include "formats/results_file.h"

static bool fit_results(struct call *call, struct error *err)
{
	struct pool *pool = call->pool;
	const char *directory = call->operands.items[0];
	const char *path = call_flag(call, "output");
	enum model_family family;
	struct results results;
	struct profile profile;

	if (!path || file_is_directory(path))
		path = path_join(pool, path ? path : directory, PROFILE_FILE);
	if (!model_flag_read(call, &family, err) || !results_load(pool, directory, &results, err))
		return false;
	if (words_equal(path_name(path), RESULTS_FILE) && file_exists(path))
		return FAIL_INPUT(err,
				  "--output: %s holds measurements; give the profile another name",
				  path);
	if (!profile_fit(pool, &results, family, &profile, err))
		return FAIL_WITHIN(err, "%s", directory);
	if (!file_make_directory(path_directory(pool, path), err) ||
	    !profile_save(path, &profile, err))
		return false;
	fit_output_print(call, &profile);
	if (!call->json)
		printf("\nProfile: %s\n", path);
	return true;
}

static const struct flag flags[] = {
	{ "output", 'o', "PROFILE", .help = "where to write it (default: DIR/profile.json)" },

	{ 0 },
};

const struct command command_fit = {
	.name = "fit",
	.summary = "fit a profile to a results folder",
	.usage = "DIR -o PROFILE [--model MODEL]",
	.about = "Fits the limits model, the curve and the paper's model to each workload.",
	.example = "rigfit fit out -o lab.json",
	.flags = { flags, model_flags },
	.operand = "DIR",
	.least_operands = 1,
	.most_operands = 1,
	.run = fit_results,
};
