/* rigfit report */
#include <stdio.h>

#include "base/file.h"
#include "base/words.h"
#include "cli/command.h"
#include "cli/output.h"
#include "cli/reporting.h"
#include "formats/profile_file.h"
#include "formats/results_file.h"
#include "plots/finding.h"

static void print_findings(const struct call *call, const struct profile *profile, const char *path)
{
	json_t *findings = json_owned(call->pool, json_object());

	EACH(model, profile->workloads) {
		const char *finding = finding_saturation(call->pool, model);

		json_object_set_new(findings, model->name, json_from_text(finding));
		if (!call->json)
			printf("%s %s.\n", model->name, finding);
	}
	if (call->json)
		output_json(call->pool, json_owned(call->pool, json_pack("{s:o, s:O}", "report",
									 json_from_text(path),
									 "findings", findings)));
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

	if (!path || file_is_directory(path))
		path = path_join(pool, path ? path : directory, REPORT_FILE);
	if (!results_load(pool, directory, &results, err))
		return false;
	if (profile_path ? !profile_load(pool, profile_path, &profile, err)
			 : !profile_fit(pool, &results, MODEL_AUTO, &profile, err))
		return false;
	if (!reporting_write(pool, directory, &results, &profile, path, err))
		return false;
	print_findings(call, &profile, path);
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
	.flags = { flags },
	.operand = "DIR",
	.least_operands = 1,
	.most_operands = 1,
	.run = report_results,
};
