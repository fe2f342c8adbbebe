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
	{ FIELD("latency_us", AMOUNT, latency_us) },
	{ FIELD("latency_basis", ENUM, latency_basis), .names = basis_names },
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

static void print_prediction(struct pool *pool, const struct rig *rig, const char *name,
			     const struct prediction *p)
{
	struct table *table = table_start(pool, "rrrrrl", "CHAIN", "ENCLOSURES", "ARRAYS", "IOPS",
					  "PER ARRAY", "BASIS");

	printf("%s on %s behind %s, from \"%s\" (%s)\n\n", name,
	       words_count(pool, p->arrays, "array"), words_count(pool, p->chains.count, "card"),
	       rig->name, rig_describe(pool, rig));
	printf("IOPS       %s, likely %s to %s (%s)\n", units_whole(pool, p->iops),
	       units_iops(pool, p->iops_low), units_iops(pool, p->iops_high),
	       basis_names[p->basis]);
	printf("Bottleneck %s\n", usage_finding(pool, &p->resources));
	print_figure("Bandwidth", units_rate(pool, p->bytes_per_s),
		     isnan(p->bytes_per_s) ? BASIS_UNKNOWN : p->basis);
	print_figure("CPU cores",
		     pool_printf(pool, "%s, likely %s to %s", units_decimal(pool, p->cpu_cores),
				 units_decimal(pool, p->cpu_cores_low),
				 units_decimal(pool, p->cpu_cores_high)),
		     p->cpu_basis);
	print_figure("Latency", units_latency(pool, p->latency_us), p->latency_basis);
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
		print_prediction(pool, answer->rig, answer->workload, &answer->prediction);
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

	fields_write(document, prediction_fields, &answer->prediction);
	output_json(pool, fields_write(document, usage_fields, &answer->prediction));
}
