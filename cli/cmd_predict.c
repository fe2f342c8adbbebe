/* rigfit predict */
#include <stdio.h>

#include "base/units.h"
#include "base/words.h"
#include "cli/command.h"
#include "cli/output.h"
#include "formats/profile_file.h"
#include "model/predict.h"

#define MOST_CHAINS 256

static bool read_chains(const struct call *call, const struct rig *rig,
			struct architecture *architecture, struct error *err)
{
	const struct strings lengths = strings_split(call->pool, call_flag(call, "chains"), ",");
	double arrays = 0;

	if (!lengths.count || lengths.count > MOST_CHAINS)
		return FAIL_INPUT(err, "expected from 1 to %d chain lengths, such as 4,3,3",
				  MOST_CHAINS);
	EACH(text, lengths) {
		unsigned length;

		if (!units_parse_count(*text, 1, MOST_ENCLOSURES, &length, err))
			return false;
		arrays += (double)length * rig->arrays_per_enclosure;
		if (arrays > MOST_ARRAYS)
			return FAIL_INPUT(err, "over the limit of %u arrays", MOST_ARRAYS);
		*APPEND(call->pool, *architecture) =
			(struct chain){ length, length * rig->arrays_per_enclosure };
	}
	return true;
}

static bool read_architecture(const struct call *call, const struct rig *rig,
			      struct architecture *architecture, struct error *err)
{
	const double most =
		MIN_OF(MOST_ARRAYS, (double)MOST_ENCLOSURES * rig->arrays_per_enclosure);
	unsigned arrays = 0;

	if (!call_flag(call, "arrays") == !call_flag(call, "chains"))
		return FAIL_INPUT(err, "give either --arrays N or --chains 4,3,3");
	if (call_flag(call, "chains"))
		return read_chains(call, rig, architecture, err) || FAIL_WITHIN(err, "--chains");
	if (!call_count(call, "arrays", 1, (unsigned)most, &arrays, err))
		return false;
	*APPEND(call->pool, *architecture) = chain_of_arrays(rig, arrays);
	return true;
}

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
	{ FIELD("cpu_cores", AMOUNT, cpu_cores) },
	{ FIELD("cpu_basis", ENUM, cpu_basis), .names = basis_names },
	{ FIELD("extrapolated", BOOL, extrapolated) },
	{ FIELD("assumptions", STRINGS, assumptions) },
	{ FIELD("chains", LIST, chains), FIELD_ITEMS(chain_fields, struct chain_prediction) },
	{ 0 },
};
#undef OWNER

static void print_prediction(struct pool *pool, const struct rig *rig,
			     const struct workload_model *model, const struct prediction *p)
{
	struct table *table = table_start(pool, "rrrrrl", "CHAIN", "ENCLOSURES", "ARRAYS", "IOPS",
					  "PER ARRAY", "BASIS");

	printf("%s on %s behind %s, from \"%s\" (%s)\n\n", model->name,
	       words_count(pool, p->arrays, "array"), words_count(pool, p->chains.count, "card"),
	       rig->name, rig_describe(pool, rig));
	printf("IOPS       %s, likely %s to %s (%s)\n", units_whole(pool, p->iops),
	       units_iops(pool, p->iops_low), units_iops(pool, p->iops_high),
	       basis_names[p->basis]);
	printf("CPU cores  %s (%s)\n\n", units_decimal(pool, p->cpu_cores),
	       basis_names[p->cpu_basis]);
	EACH(chain, p->chains)
		table_row(table, units_whole(pool, (double)(chain - p->chains.items + 1)),
			  units_whole(pool, chain->chain.enclosures),
			  units_whole(pool, chain->chain.arrays), units_whole(pool, chain->iops),
			  units_whole(pool, chain->iops_per_array), basis_names[chain->basis]);
	table_print(table);
	EACH(assumption, p->assumptions)
		printf("%sAssumed: %s.\n", assumption == p->assumptions.items ? "\n" : "",
		       *assumption);
}

static bool predict_architecture(struct call *call, struct error *err)
{
	struct pool *pool = call->pool;
	const char *path = call_flag(call, "profile");
	struct architecture architecture = { 0 };
	const struct workload_model *model;
	struct profile profile;

	if (!profile_load(pool, path, &profile, err) ||
	    !read_architecture(call, &profile.rig, &architecture, err))
		return false;
	if (!profile_workload(pool, &profile, call_flag(call, "workload"), &model, err))
		return FAIL_WITHIN(err, "%s", path);

	const struct prediction prediction = predict(pool, model, &architecture);
	struct strings caveats = profile.rig.caveats;

	EACH(caveat, model->caveats)
		strings_add(pool, &caveats, *caveat);
	output_warnings(&caveats);
	if (!call->json) {
		print_prediction(pool, &profile.rig, model, &prediction);
		return true;
	}

	json_t *document =
		json_owned(pool, json_pack("{s:s, s:s, s:s, s:o}", "workload", model->name, "model",
					   model_family_names[model->family], "measured_on",
					   rig_describe(pool, &profile.rig), "caveats",
					   json_from_strings(&caveats)));

	output_json(pool, fields_write(document, prediction_fields, &prediction));
	return true;
}

static const struct flag flags[] = {
	{ "profile", 'p', "PROFILE", .help = "the profile, or a folder that holds one",
	  .required = true },
	{ "workload", 'w', "NAME", .help = "which workload, if the profile has several" },
	{ "arrays", 0, "N", .help = "so many arrays, filling one daisy chain" },
	{ "chains", 0, "LENGTHS", .help = "full enclosures behind each card, such as 4,3,3" },
	{ 0 },
};

const struct command command_predict = {
	.name = "predict",
	.summary = "predict the IOPS and CPU of one architecture",
	.usage = "-p PROFILE --workload NAME (--arrays N | --chains 4,3,3)",
	.about =
		"Predicts IOPS with a likely range, and CPU cores. Each figure says whether it is\n"
		"fitted, extrapolated or assumed.",
	.example = "rigfit predict -p out/profile.json --workload randwrite --chains 4,3,3",
	.flags = { flags },
	.run = predict_architecture,
};
