/* rigfit validate */
#include <stdio.h>

#include "base/os/path.h"
#include "cli/output.h"
#include "cli/predict/model_flag.h"
#include "cli/predict/usage_output.h"
#include "cli/predict/what_if_flags.h"
#include "formats/profile_file.h"
#include "formats/results_file.h"
#include "plots/validate_page.h"

#define OWNER struct trial
static const struct field trial_fields[] = {
	{ FIELD("id", TEXT, id) },
	{ FIELD("workload", TEXT, workload) },
	{ FIELD("arrays", COUNT, load.arrays) },
	{ FIELD("enclosures", COUNT, load.enclosures) },
	{ FIELD("position", COUNT, load.position) },
	{ FIELD("chains", TEXT, load.chains) },
	{ FIELD("in_fit", BOOL, in_fit) },
	{ FIELD("iops", REAL, iops) },
	{ FIELD("predicted_iops", REAL, predicted_iops) },
	{ FIELD("iops_low", REAL, iops_low) },
	{ FIELD("iops_high", REAL, iops_high) },
	{ FIELD("iops_error_percent", REAL, iops_error_percent) },
	{ FIELD("paper_error_percent", REAL, paper_error_percent) },
	{ FIELD("curve_error_percent", REAL, curve_error_percent) },
	{ FIELD("bottleneck", ENUM, resources.bottleneck), .names = resource_names },
	{ FIELD("resources", LIST, resources), FIELD_ITEMS(usage_resource_fields, struct usage) },
	{ FIELD("cpu_cores", REAL, cpu_cores) },
	{ FIELD("predicted_cpu_cores", REAL, predicted_cpu_cores) },
	{ FIELD("cpu_error_percent", REAL, cpu_error_percent) },
	{ FIELD("latency_us", REAL, latency_us) },
	{ FIELD("predicted_latency_us", REAL, predicted_latency_us) },
	{ FIELD("latency_error_percent", REAL, latency_error_percent) },
	{ FIELD("latency_p99_us", REAL, p99_us) },
	{ FIELD("predicted_latency_p99_us", REAL, predicted_p99_us) },
	{ FIELD("latency_p99_error_percent", REAL, p99_error_percent) },
	{ 0 },
};
#undef OWNER

#define OWNER struct validation
static const struct field validation_fields[] = {
	{ FIELD("iops_mape", REAL, iops_mape) },
	{ FIELD("paper_iops_mape", REAL, paper_iops_mape) },
	{ FIELD("curve_iops_mape", REAL, curve_iops_mape) },
	{ FIELD("cpu_mape", REAL, cpu_mape) },
	{ FIELD("latency_mape", REAL, latency_mape) },
	{ FIELD("latency_p99_mape", REAL, p99_mape) },
	{ FIELD("coverage_percent", REAL, coverage_percent) },
	{ FIELD("unseen", COUNT, unseen) },
	{ FIELD("points", LIST, items), FIELD_ITEMS(trial_fields, struct trial) },
	{ 0 },
};
#undef OWNER

static void print_validation(struct pool *pool, const struct validation *v, const char *page)
{
	const struct sheet sheet = validate_sheet(pool, v);

	output_sheet(pool, &sheet);
	printf("\n%s.\nPlots: %s\n", validate_finding(pool, v), page);
}

static bool choose_profile(const struct call *call, const struct results *results,
			   struct profile *profile, struct error *err)
{
	const bool holdout = call_flag(call, "holdout") || call_flag(call, "fit-arrays");
	unsigned most = validate_holdout_arrays(results);
	enum model_family family;

	if (holdout == !!call_flag(call, "profile"))
		return FAIL_INPUT(err, "give either -p PROFILE or --holdout");
	if (!holdout)
		return profile_load(call->pool, call_flag(call, "profile"), profile, err);
	if (!model_flag_read(call, &family, err) ||
	    !call_count(call, "fit-arrays", 1, MOST_ARRAYS, &most, err))
		return false;

	const struct results small = validate_holdout(call->pool, results, most);

	fprintf(stderr, "Fitting on the points of at most %u arrays.\n", most);
	return profile_fit(call->pool, &small, family, profile, err);
}

static bool validate_profile(struct call *call, struct error *err)
{
	struct pool *pool = call->pool;
	const char *directory = call->operands.items[0];
	const char *page =
		settings_get(&call->flags, "output", path_join(pool, directory, "validation.html"));
	const char *limit = call_flag(call, "max-error");
	double most_percent = 0;
	struct results results;
	struct profile profile;

	if (!call_percent(call, "max-error", &most_percent, err) ||
	    !results_load(pool, directory, &results, err) ||
	    !choose_profile(call, &results, &profile, err) ||
	    !what_if_flags_apply(call, &profile, err))
		return false;

	const struct validation v = validate(pool, &profile, &results);

	if (!v.count)
		return FAIL_INPUT(err, "%s has no valid point for any of the profile's workloads",
				  directory);
	if (!v.unseen)
		output_warning(
			"every point was in the fit, so these errors flatter; try --holdout");
	if (!validate_page_write(pool, &v, &results.rig, page, err))
		return false;
	if (call->json)
		output_json(pool,
			    fields_write(json_owned(pool, json_object()), validation_fields, &v));
	else
		print_validation(pool, &v, page);
	call->answer_is_no = limit && v.iops_mape > most_percent;
	return true;
}

static const struct flag flags[] = {
	{ "profile", 'p', "PROFILE", .help = "the profile to test" },
	{ "holdout", 0, NULL,
	  .help = "instead, fit on DIR's small points and test on its large ones" },
	{ "fit-arrays", 0, "N",
	  .help = "the most arrays in that fit (default: a third of the most)" },
	{ "max-error", 0, "PERCENT", .help = "exit 3 if the mean IOPS error is over this" },
	{ "output", 'o', "FILE", .help = "the page of plots (default: DIR/validation.html)" },
	{ 0 },
};

const struct command command_validate = {
	.name = "validate",
	.summary = "test a profile on points that its fit never saw",
	.usage = "(-p PROFILE | --holdout) DIR [--max-error PERCENT]",
	.about = "Prints the error on each point and overall, beside the curve's and the paper's.",
	.example = "rigfit validate --holdout out --max-error 10",
	.flags = { flags, model_flags, what_if_flags },
	.operand = "DIR",
	.least_operands = 1,
	.most_operands = 1,
	.run = validate_profile,
};
