/* A prediction as people and programs read it. */
#include "cli/predict/predict_output.h"

#include <math.h>
#include <stdio.h>

#include "base/units.h"
#include "base/words.h"
#include "cli/output.h"
#include "cli/predict/usage_output.h"
#include "plots/usage_sheet.h"

#define OWNER struct chain_prediction
static const struct field chain_fields[] = {
	{ FIELD("enclosures", COUNT, chain.enclosures) },
	{ FIELD("arrays", COUNT, chain.arrays) },
	{ FIELD("iops", AMOUNT, iops) },
	{ FIELD("iops_per_array", AMOUNT, iops_per_array) },
	{ FIELD("basis", ENUM, basis), .names = basis_names },
	{ 0 },
};
#undef OWNER

#define OWNER struct prediction
static const struct field prediction_fields[] = {
	{ FIELD("arrays", COUNT, arrays) },
	{ FIELD("iops", AMOUNT, iops) },
	{ FIELD("iops_low", AMOUNT, iops_low) },
	{ FIELD("iops_high", AMOUNT, iops_high) },
	{ FIELD("basis", ENUM, basis), .names = basis_names },
	{ FIELD("bytes_per_s", AMOUNT, bytes_per_s) },
	{ FIELD("cpu_cores", AMOUNT, cpu_cores) },
	{ FIELD("cpu_cores_low", AMOUNT, cpu_cores_low) },
	{ FIELD("cpu_cores_high", AMOUNT, cpu_cores_high) },
	{ FIELD("cpu_basis", ENUM, cpu_basis), .names = basis_names },
	{ FIELD("latency_us", AMOUNT, latency_us[STATISTIC_MEAN].value) },
	{ FIELD("latency_us_low", AMOUNT, latency_us[STATISTIC_MEAN].low) },
	{ FIELD("latency_us_high", AMOUNT, latency_us[STATISTIC_MEAN].high) },
	{ FIELD("latency_p50_us", AMOUNT, latency_us[STATISTIC_P50].value) },
	{ FIELD("latency_p50_us_low", AMOUNT, latency_us[STATISTIC_P50].low) },
	{ FIELD("latency_p50_us_high", AMOUNT, latency_us[STATISTIC_P50].high) },
	{ FIELD("latency_p99_us", AMOUNT, latency_us[STATISTIC_P99].value) },
	{ FIELD("latency_p99_us_low", AMOUNT, latency_us[STATISTIC_P99].low) },
	{ FIELD("latency_p99_us_high", AMOUNT, latency_us[STATISTIC_P99].high) },
	{ FIELD("latency_p999_us", AMOUNT, latency_us[STATISTIC_P999].value) },
	{ FIELD("latency_p999_us_low", AMOUNT, latency_us[STATISTIC_P999].low) },
	{ FIELD("latency_p999_us_high", AMOUNT, latency_us[STATISTIC_P999].high) },
	{ FIELD("most_iops", AMOUNT, most_iops.value) },
	{ FIELD("most_iops_low", AMOUNT, most_iops.low) },
	{ FIELD("most_iops_high", AMOUNT, most_iops.high) },
	{ FIELD("latency_basis", ENUM, latency_basis), .names = basis_names },
	{ FIELD("interpolated", BOOL, interpolated) },
	{ FIELD("extrapolated", BOOL, extrapolated) },
	{ FIELD("assumptions", STRINGS, assumptions) },
	{ FIELD("chains", LIST, chains), FIELD_ITEMS(chain_fields, struct chain_prediction) },
	{ 0 },
};
#undef OWNER

static void print_figure(const char *label, const char *value, enum basis basis)
{
	if (basis == BASIS_UNKNOWN)
		printf("%-10s unknown\n", label);
	else
		printf("%-10s %s (%s)\n", label, value, basis_names[basis]);
}

static void print_verdict(struct pool *pool, const struct predict_answer *answer)
{
	const struct prediction *p = &answer->prediction;
	const char *asked = units_whole(pool, answer->asked_iops);
	const char *limit = units_latency(pool, answer->asked_p99_us);
	const struct span p99 = p->latency_us[STATISTIC_P99];

	if (answer->asked_iops >= p->most_iops.value)
		printf("No: it cannot carry %s IOPS. The bottleneck is %s.\n\n", asked,
		       usage_bottleneck(pool, &p->resources));
	else if (answer->asked_iops > 0 && answer->asked_p99_us > 0)
		printf("%s: at %s IOPS, the 99th percentile is %s %s%s.\n\n",
		       answer->passes ? "Yes" : "No", asked,
		       isnan(p99.value) ? "not known to be within"
		       : answer->passes ? "within"
					: "over",
		       limit,
		       p99.low <= answer->asked_p99_us && answer->asked_p99_us < p99.high
			       ? ", though its range spans that"
			       : "");
	else if (!answer->passes)
		printf("No: even when it is idle, the 99th percentile is over %s.\n\n", limit);
}

static void print_iops(struct pool *pool, const struct predict_answer *answer)
{
	const struct prediction *p = &answer->prediction;
	const struct span most = p->most_iops;

	if (answer->asked_iops == 0)
		printf("IOPS       %s%s, likely %s to %s (%s)\n", units_whole(pool, p->iops),
		       answer->asked_p99_us > 0
			       ? pool_printf(pool, " with p99 within %s",
					     units_latency(pool, answer->asked_p99_us))
			       : "",
		       units_iops(pool, p->iops_low), units_iops(pool, p->iops_high),
		       basis_names[p->basis]);
	else if (answer->asked_iops < most.value)
		printf("IOPS       %s, as asked: %.0f%% of the ceiling\n",
		       units_whole(pool, p->iops), 100 * p->iops / most.value);
	if (most.value > 0)
		printf("Ceiling    %s, likely %s to %s (%s)\n", units_whole(pool, most.value),
		       units_iops(pool, most.low), units_iops(pool, most.high),
		       basis_names[p->basis]);
}

static void print_latency(struct pool *pool, const struct prediction *p)
{
	static const char *const labels[STATISTICS] = { "Latency", "  p50", "  p99", "  p99.9" };

	for (enum statistic statistic = STATISTIC_MEAN; statistic < STATISTICS; statistic++) {
		const struct span us = p->latency_us[statistic];

		print_figure(labels[statistic],
			     pool_printf(pool, "%s, likely %s %s", units_latency(pool, us.value),
					 units_latency(pool, us.low),
					 isinf(us.high)
						 ? "or more, without bound"
						 : pool_printf(pool, "to %s",
							       units_latency(pool, us.high))),
			     isnan(us.value) ? BASIS_UNKNOWN : p->latency_basis);
		if (p->latency_basis == BASIS_UNKNOWN)
			break;
	}
}

static void print_prediction(struct pool *pool, const struct predict_answer *answer)
{
	const struct prediction *p = &answer->prediction;
	struct table *table = table_start(pool, "rrrrrl", "CHAIN", "ENCLOSURES", "ARRAYS", "IOPS",
					  "PER ARRAY", "BASIS");

	printf("%s%s on %s behind %s, from \"%s\" (%s)\n\n", answer->workload,
	       p->interpolated ? " (not measured)" : "", words_count(pool, p->arrays, "array"),
	       words_count(pool, p->chains.count, "card"), answer->rig->name,
	       rig_describe(pool, answer->rig));
	print_verdict(pool, answer);
	print_iops(pool, answer);
	printf("Bottleneck %s\n", usage_finding(pool, &p->resources));
	print_figure("Bandwidth", units_rate(pool, p->bytes_per_s),
		     isnan(p->bytes_per_s) ? BASIS_UNKNOWN : p->basis);
	print_figure("CPU cores",
		     pool_printf(pool, "%s, likely %s to %s", units_decimal(pool, p->cpu_cores),
				 units_decimal(pool, p->cpu_cores_low),
				 units_decimal(pool, p->cpu_cores_high)),
		     p->cpu_basis);
	print_latency(pool, p);
	putchar('\n');
	EACH(chain, p->chains)
		table_row(table, units_whole(pool, (double)(chain - p->chains.items + 1)),
			  units_whole(pool, chain->chain.enclosures),
			  units_whole(pool, chain->chain.arrays), units_whole(pool, chain->iops),
			  units_whole(pool, chain->iops_per_array), basis_names[chain->basis]);
	table_print(table);
	usage_output_print(pool, p);
}

static void print_other_families(struct pool *pool, const struct predict_answer *answer)
{
	static const char *const names[MODEL_AUTO] = { "the paper's model", "the curve",
						       "the limits model" };
	struct strings others = { 0 };

	for (enum model_family family = MODEL_CHASSIS; family < MODEL_AUTO; family++)
		if (family != answer->family && answer->family_iops[family] > 0)
			strings_addf(pool, &others, "%s by %s",
				     units_iops(pool, answer->family_iops[family]), names[family]);
	if (others.count)
		printf("\nThis is %s. Beside it: %s.\n", names[answer->family],
		       strings_join(pool, &others, ", and "));
}

void predict_output_print(const struct call *call, const struct predict_answer *answer)
{
	struct pool *pool = call->pool;

	output_warnings(&answer->caveats);
	if (!call->json) {
		print_prediction(pool, answer);
		if (isnan(answer->prediction.most_iops.value))
			print_other_families(pool, answer);
		output_assumptions(&answer->prediction.assumptions);
		return;
	}

	json_t *families = json_object();

	for (enum model_family family = MODEL_CHASSIS; family < MODEL_AUTO; family++)
		json_object_set_new(families, model_family_names[family],
				    json_from_real(answer->family_iops[family]));

	json_t *document = json_owned(
		pool, json_pack("{s:s, s:s, s:s, s:o, s:o}", "workload", answer->workload, "model",
				model_family_names[answer->family], "measured_on",
				rig_describe(pool, answer->rig), "caveats",
				json_from_strings(&answer->caveats), "iops_by_model", families));

	json_object_set_new(document, "asked_iops",
			    json_from_real(answer->asked_iops > 0 ? answer->asked_iops : NAN));
	json_object_set_new(document, "asked_p99_us",
			    json_from_real(answer->asked_p99_us > 0 ? answer->asked_p99_us : NAN));
	json_object_set_new(document, "passes", json_boolean(answer->passes));
	fields_write(document, prediction_fields, &answer->prediction);
	output_json(pool, fields_write(document, usage_fields, &answer->prediction));
}
