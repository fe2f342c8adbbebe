/* A profile as a JSON file. */
#include "formats/profile_file.h"
#include "formats/document.h"

#include <math.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "formats/network_file.h"
#include "formats/response_file.h"
#include "formats/results_file.h"

static const struct document_kind profile_kind = { "profile", 1, NULL };

#define BASIS(member) FIELD("basis", ENUM, member), .names = basis_names, .required = true
#define GOODNESS(member) FIELD("goodness", OBJECT, member), .fields = goodness_fields

#define OWNER struct goodness
static const struct field goodness_fields[] = {
	{ FIELD("points", COUNT, points) },
	{ FIELD("mape_percent", AMOUNT, mape_percent) },
	{ FIELD("worst_percent", AMOUNT, worst_percent) },
	{ FIELD("r2", REAL, r2) },
	{ 0 },
};
#undef OWNER

#define OWNER struct chassis_model
static const struct field chassis_fields[] = {
	{ BASIS(basis) },
	{ FIELD("peak_iops", AMOUNT, peak_iops) },
	{ FIELD("peak_arrays", COUNT, peak_arrays) },
	{ FIELD("last_iops", AMOUNT, last_iops) },
	{ FIELD("last_arrays", COUNT, last_arrays) },
	{ FIELD("saturation_iops", AMOUNT, saturation_iops) },
	{ FIELD("saturation_arrays", COUNT, saturation_arrays) },
	{ GOODNESS(goodness) },
	{ 0 },
};
#undef OWNER

#define OWNER struct dae_model
static const struct field dae_fields[] = {
	{ BASIS(basis) },
	{ GOODNESS(goodness) },
	{ 0 },
};
#undef OWNER

#define OWNER struct cpu_model
static const struct field cpu_fields[] = {
	{ FIELD("a", REAL, a) },
	{ FIELD("b", REAL, b) },
	{ BASIS(basis) },
	{ FIELD("least_arrays", COUNT, least_arrays) },
	{ FIELD("most_arrays", COUNT, most_arrays) },
	{ GOODNESS(goodness) },
	{ 0 },
};
#undef OWNER

#define OWNER struct knot
static const struct field knot_fields[] = {
	{ FIELD("arrays", COUNT, arrays), .required = true },
	{ FIELD("iops", AMOUNT, iops), .required = true },
	{ FIELD("doubt", AMOUNT, doubt), .required = true },
	{ 0 },
};
#undef OWNER

#define OWNER struct curve_model
static const struct field curve_fields[] = {
	{ FIELD("chain_costs", REALS, chain_costs) },
	{ FIELD("noise", AMOUNT, noise) },
	{ FIELD("full_arrays", COUNT, full_arrays) },
	{ FIELD("link_iops", AMOUNT, link_iops) },
	{ FIELD("outliers", STRINGS, outliers) },
	{ GOODNESS(goodness) },
	{ FIELD("knots", LIST, knots), FIELD_ITEMS(knot_fields, struct knot) },
	{ 0 },
};
#undef OWNER

static const struct field left_out_fields[] = {
	{ .key = "chassis", .type = FIELD_AMOUNT, .offset = MODEL_CHASSIS * sizeof(double) },
	{ .key = "curve", .type = FIELD_AMOUNT, .offset = MODEL_CURVE * sizeof(double) },
	{ 0 },
};

#define OWNER struct summary
static const struct field summary_fields[] = {
	{ FIELD("arrays", COUNT, load.arrays), .required = true },
	{ FIELD("enclosures", COUNT, load.enclosures), .required = true },
	{ FIELD("position", COUNT, load.position) },
	{ FIELD("repeats", COUNT, repeats), .required = true },
	{ FIELD("iops", AMOUNT, iops), .required = true },
	{ FIELD("iops_sd", AMOUNT, iops_sd) },
	{ FIELD("iops_min", AMOUNT, iops_min) },
	{ FIELD("iops_max", AMOUNT, iops_max) },
	{ FIELD("bytes_per_s", AMOUNT, bytes_per_s) },
	{ FIELD("cpu_cores", AMOUNT, cpu_cores) },
	{ FIELD("latency_us", AMOUNT, latency_us) },
	{ FIELD("latency_p99_us", AMOUNT, latency_p99_us) },
	{ 0 },
};

static const struct field percentile_fields[] = {
	{ FIELD("p50_us", AMOUNT, percentiles_us[STATISTIC_P50]) },
	{ FIELD("p99_us", AMOUNT, percentiles_us[STATISTIC_P99]) },
	{ FIELD("p999_us", AMOUNT, percentiles_us[STATISTIC_P999]) },
	{ FIELD("requests", AMOUNT, requests) },
	{ 0 },
};
#undef OWNER

#define OWNER struct workload_model
static const struct field workload_fields[] = {
	{ FIELD("options", SETTINGS, options) },
	{ FIELD("family", TEXT, family_name) },
	{ FIELD("borrows_from", TEXT, borrows_from) },
	{ FIELD("aliases", STRINGS, aliases) },
	{ FIELD("model", ENUM, family), .names = model_family_names, .required = true },
	{ FIELD("chassis_iops", AMOUNT, chassis.iops), .required = true },
	{ FIELD("chassis", OBJECT, chassis), .fields = chassis_fields },
	{ FIELD("dae_degradation", REALS, dae.losses), .required = true },
	{ FIELD("dae", OBJECT, dae), .fields = dae_fields },
	{ FIELD("cpu_factor", OBJECT, cpu), .fields = cpu_fields },
	{ FIELD("curve", OBJECT, curve), .fields = curve_fields },
	{ FIELD("limits", OBJECT, limits), .fields = network_fields },
	{ FIELD("latency", OBJECT, latency), .fields = response_fields },
	{ FIELD("limits_goodness", OBJECT, limits.goodness), .fields = goodness_fields },
	{ FIELD("left_out_percent", OBJECT, left_out_percent), .fields = left_out_fields },
	{ FIELD("caveats", STRINGS, caveats) },
	{ FIELD("measured", LIST, measured), FIELD_ITEMS(summary_fields, struct summary) },
	{ FIELD("measured_percentiles", LIST, percentiles),
	  FIELD_ITEMS(percentile_fields, struct summary) },
	{ 0 },
};
#undef OWNER

#define OWNER struct profile
static const struct field profile_fields[] = {
	{ FIELD("measured", TEXT, measured) },
	{ FIELD("results_id", TEXT, results_id) },
	{ FIELD("rig", OBJECT, rig), .fields = rig_fields, .required = true },
	{ FIELD("workloads", MAP, workloads), FIELD_ITEMS(workload_fields, struct workload_model) },
	{ 0 },
};
#undef OWNER

json_t *profile_to_json(struct pool *pool, const struct profile *profile)
{
	return fields_write(document_start(pool, &profile_kind).root, profile_fields, profile);
}

bool profile_save(const char *path, const struct profile *profile, struct error *err)
{
	struct pool pool = { 0 };
	const struct document document = { &profile_kind, .root = profile_to_json(&pool, profile) };
	const bool ok = document_save(path, &document, err);

	pool_free(&pool);
	return ok;
}

static bool check_curve(const struct curve_model *curve, struct error *err)
{
	if (!curve->knots.count || !curve->full_arrays || isnan(curve->noise) ||
	    curve->link_iops <= 0)
		return FAIL_INPUT(err, "curve: is missing or incomplete; fit the profile again");
	EACH(knot, curve->knots)
		if (knot->iops <= 0 ||
		    (knot > curve->knots.items && knot->arrays <= knot[-1].arrays))
			return FAIL_INPUT(err,
					  "curve.knots: expected rising arrays, and iops above 0");
	EACH(cost, curve->chain_costs)
		if (*cost <= 0)
			return FAIL_INPUT(err, "curve.chain_costs: expected numbers above 0");
	return true;
}

static bool check_workload(const struct workload_model *model, struct error *err)
{
	if (model->family == MODEL_AUTO)
		return FAIL_INPUT(err,
				  "model: \"auto\" is a choice for \"rigfit fit\", not a model");
	if ((model->family != MODEL_CHASSIS || model->curve.knots.count ||
	     model->limits.follows_curve) &&
	    !check_curve(&model->curve, err))
		return false;
	if (model->limits.resources.count && !network_check(&model->limits, err))
		return FAIL_WITHIN(err, "limits");
	if (model->latency.knots.count && !response_check(&model->latency, err))
		return FAIL_WITHIN(err, "latency");
	if (model->family == MODEL_LIMITS && !model->limits.resources.count &&
	    !summaries_fullest(&model->measured, 0, 1))
		return FAIL_INPUT(err, "limits: is missing; fit the profile again");
	if (model->chassis.iops <= 0)
		return FAIL_INPUT(err, "chassis_iops: expected a number above 0");
	if (!model->dae.losses.count)
		return FAIL_INPUT(err, "dae_degradation: expected at least one share");
	EACH(loss, model->dae.losses)
		if (*loss >= 1)
			return FAIL_INPUT(
				err,
				"dae_degradation: %g is not a share below 1; write 10%% as 0.1",
				*loss);
	if (model->cpu.basis != BASIS_UNKNOWN && isnan(model->cpu.a + model->cpu.b))
		return FAIL_INPUT(
			err,
			"cpu_factor: \"a\" and \"b\" are needed unless its basis is \"unknown\"");
	EACH(summary, model->measured) {
		if (!load_check(&summary->load, err))
			return FAIL_WITHIN(err, "measured");
		if (summary->iops <= 0)
			return FAIL_INPUT(err, "measured: expected iops above 0");
	}
	return true;
}

bool profile_load(struct pool *pool, const char *path, struct profile *profile, struct error *err)
{
	struct document_reader document;

	*profile = (struct profile){ 0 };
	if (file_is_directory(path))
		path = path_join(pool, path, PROFILE_FILE);
	if (!document_load(pool, path, &profile_kind, &document, err))
		return false;
	if (!fields_read(pool, document.root, profile_fields, profile, err))
		return FAIL_WITHIN(err, "%s", path);
	if (!profile->workloads.count)
		return FAIL_AT(err, path, 0, "the profile has no workloads");
	EACH(model, profile->workloads)
		if (!check_workload(model, err))
			return FAIL_WITHIN(err, "%s: workloads.%s", path, model->name);
	profile_complete(pool, profile);
	return true;
}
