/* rigfit report */
#include <math.h>
#include <stdio.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/words.h"
#include "cli/command.h"
#include "cli/output.h"
#include "cli/predict/report_file.h"
#include "cli/protect/array_flags.h"
#include "formats/profile_file.h"
#include "formats/results_file.h"
#include "plots/finding.h"

static void print_findings(const struct call *call, const struct profile *profile,
			   const struct drive_source *drives, const char *path)
{
	json_t *findings = json_owned(call->pool, json_object());
	json_t *ceilings = json_owned(call->pool, json_object());

	EACH(model, profile->workloads) {
		const char *finding = finding_saturation(call->pool, model);
		const struct ceiling ceiling = restate_ceiling(call->pool, profile, model, drives);
		const double percent = 100 * model->chassis.last_iops / model->chassis.last_arrays /
				       ceiling.array_iops;

		json_object_set_new(findings, model->name, json_from_text(finding));
		json_object_set_new(ceilings, model->name,
				    isnan(percent) ? json_null()
						   : json_pack("{s:o, s:i, s:o, s:s}", "array_iops",
							       json_from_real(ceiling.array_iops),
							       "arrays", model->chassis.last_arrays,
							       "efficiency_percent",
							       json_from_real(percent), "basis",
							       basis_names[ceiling.basis]));
		if (isnan(percent) && !ceiling.is_own)
			output_warning(pool_printf(call->pool,
						   "%s has no ceiling: the drive's figures do not "
						   "cover its block size and mix",
						   model->name));
		if (!call->json)
			printf("%s %s.\n", model->name, finding);
	}
	if (call->json)
		output_json(call->pool,
			    json_owned(call->pool,
				       json_pack("{s:o, s:O, s:O}", "report", json_from_text(path),
						 "findings", findings, "ceilings", ceilings)));
	else
		printf("Report: %s\n", path);
}

static bool report_results(struct call *call, struct error *err)
{
	struct pool *pool = call->pool;
	const char *directory = call->operands.items[0];
	const char *profile_path = call_flag(call, "profile");
	const char *path = call_flag(call, "output");
	struct results results;
	struct profile profile;
	struct drive_source drives;
	struct raid_array array;

	if (!path || file_is_directory(path))
		path = path_join(pool, path ? path : directory, REPORT_FILE);
	if (!results_load(pool, directory, &results, err))
		return false;
	if (profile_path ? !profile_load(pool, profile_path, &profile, err)
			 : !profile_fit(pool, &results, MODEL_AUTO, &profile, err))
		return false;
	if (!array_flags_read_measured(call, &profile.rig, &drives, err) ||
	    ((drives.given.count || drives.profile) &&
	     !rig_array(pool, &profile.rig, &array, err)) ||
	    !report_file_write(pool, directory, &results, &profile, &drives, path, err))
		return false;
	print_findings(call, &profile, &drives, path);
	return true;
}

static const struct flag flags[] = {
	{ "profile", 'p', "PROFILE", .help = "the models to draw (default: fitted to DIR afresh)" },
	{ "output", 'o', "FILE", .help = "the page (default: DIR/report.html)" },
	{ 0 },
};

const struct command command_report = {
	.name = "report",
	.summary = "plot predicted against measured, in one HTML page",
	.usage = "DIR [-p PROFILE] [-o FILE]",
	.about = "Writes one self-contained page. Each plot's gnuplot script and data stay in a\n"
		 "folder beside it.",
	.example = "rigfit report out -o lab.html",
	.flags = { flags, drive_flags, measured_flags },
	.operand = "DIR",
	.least_operands = 1,
	.most_operands = 1,
	.run = report_results,
};
