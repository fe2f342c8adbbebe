/* rigfit profile */
#include <math.h>
#include <stdio.h>

#include "base/os/path.h"
#include "base/os/process.h"
#include "cli/measure/run_call.h"
#include "cli/output.h"
#include "cli/predict/fit_output.h"
#include "cli/predict/model_flag.h"
#include "cli/predict/report_file.h"
#include "cli/protect/array_flags.h"
#include "formats/profile_file.h"

static bool profile_rig(struct call *call, struct error *err)
{
	struct pool *pool = call->pool;
	enum model_family family;
	struct profile profile;
	struct run run;
	struct drive_source drives;
	const bool can_draw = process_find(pool, "gnuplot");

	if (!model_flag_read(call, &family, err) ||
	    !array_flags_read_drive(call, NAN, &drives, err) || !run_call_sweep(call, &run, err))
		return false;
	if (run.task.dry || run.pause)
		return true;

	const char *profile_path = path_join(pool, run.task.directory, PROFILE_FILE);
	const char *report_path = path_join(pool, run.task.directory, REPORT_FILE);

	if (!profile_fit(pool, &run.store.results, family, &profile, err) ||
	    !profile_save(profile_path, &profile, err))
		return false;
	if (!can_draw)
		output_warning(
			pool_printf(pool,
				    "gnuplot is not installed, so there is no report; copy %s to a "
				    "machine that has it, and run \"rigfit report\" on it",
				    run.task.directory));
	else if (!report_file_write(pool, run.task.directory, &run.store.results, &profile, &drives,
				    report_path, err))
		return FAIL_WITHIN(err, "%s is written, but the report is not", profile_path);
	fit_output_print(call, &profile);
	if (!call->json)
		printf("\nProfile: %s\nReport:  %s\n", profile_path,
		       can_draw ? report_path : "none");
	return true;
}

const struct command command_profile = {
	.name = "profile",
	.summary = "run a recipe, fit a profile and write the report",
	.usage = "RECIPE -o DIR [--dry-run] [--destroy-data] [--model MODEL]",
	.about = "Does run, fit and report, and leaves DIR/profile.json and DIR/report.html.\n"
		 "After an interruption, the same command carries on.",
	.example = "rigfit profile demo -o out",
	.flags = { run_call_flags, model_flags, drive_flags },
	.operand = "RECIPE",
	.least_operands = 1,
	.most_operands = 1,
	.run = profile_rig,
};
