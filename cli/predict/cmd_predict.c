/* rigfit predict */
#include <stdio.h>

#include "base/units.h"
#include "base/words.h"
#include "cli/command.h"
#include "cli/output.h"
#include "cli/protect/array_flags.h"
#include "formats/fields.h"
#include "model/predict/predict.h"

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
			(struct chain){ length, length * rig->arrays_per_enclosure, 0 };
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
	print_figure("CPU cores", units_decimal(pool, p->cpu_cores), p->cpu_basis);
	print_figure("Latency", units_latency(pool, p->latency_us), p->latency_basis);
	putchar('\n');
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

/* The workload that differs from this one only in going the other way. */
static const struct workload_model *opposite(struct pool *pool, const struct profile *profile,
					     const struct workload_model *model, const char *from,
					     const char *to)
{
	const char *rw = settings_get(&model->options, "rw", model->name);
	struct settings wanted = { 0 };

	EACH(option, model->options)
		settings_set(pool, &wanted, option->key,
			     words_equal(option->key, "rw") ? words_replace(pool, rw, from, to)
							    : option->value);
	EACH(other, profile->workloads)
		if (other != model && words_end_with(rw, from) &&
		    settings_equal(&wanted, &other->options) &&
		    (wanted.count || words_equal(other->name, words_replace(pool, rw, from, to))))
			return other;
	return NULL;
}

/* `pair` gets the pure read workload and the pure write one. */
static bool find_pair(const struct call *call, const struct profile *profile,
		      const struct workload_model *pair[2], struct error *err)
{
	const char *name = call_flag(call, "workload");
	size_t found = 0;

	EACH(reads, profile->workloads) {
		const struct workload_model *writes =
			opposite(call->pool, profile, reads, "read", "write");

		if (writes &&
		    (!name || words_equal(name, reads->name) || words_equal(name, writes->name))) {
			pair[0] = reads;
			pair[1] = writes;
			found++;
		}
	}
	return found == 1 ||
	       FAIL_INPUT(err,
			  "--read-percent needs a read and a write workload that are otherwise "
			  "alike%s",
			  found ? "; there are several, so name one with --workload" : "");
}

static bool predict_architecture(struct call *call, struct error *err)
{
	struct pool *pool = call->pool;
	const char *path = call_flag(call, "profile");
	struct architecture architecture = { 0 };
	const char *mix = call_flag(call, "read-percent");
	const struct workload_model *pair[2] = { NULL, NULL };
	double read_percent = 0;
	struct profile profile;

	if (!array_flags_load_profile(call, path, &profile, err) ||
	    !read_architecture(call, &profile.rig, &architecture, err))
		return false;
	if (!call_percent(call, "read-percent", &read_percent, err))
		return false;
	if (mix ? !find_pair(call, &profile, pair, err)
		: !profile_workload(pool, &profile, call_flag(call, "workload"), pair, err))
		return FAIL_WITHIN(err, "%s", path);

	const struct workload_model *model = pair[0];
	const char *name = model->name;
	struct prediction prediction = predict(pool, model, &architecture);
	struct strings caveats = profile.rig.caveats;

	if (pair[1]) {
		const struct prediction writes = predict(pool, pair[1], &architecture);

		prediction = predict_mix(pool, &prediction, &writes, read_percent / 100);
		name = pool_printf(pool, "%g%% %s with %s", read_percent, name, pair[1]->name);
		EACH(caveat, pair[1]->caveats)
			strings_add_once(pool, &caveats, *caveat);
	}

	EACH(caveat, model->caveats)
		strings_add_once(pool, &caveats, *caveat);
	output_warnings(&caveats);
	if (!call->json) {
		print_prediction(pool, &profile.rig, name, &prediction);
		return true;
	}

	json_t *document =
		json_owned(pool, json_pack("{s:s, s:s, s:s, s:o}", "workload", name, "model",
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
	{ "read-percent", 0, "P", .help = "a mix, derived from the pure read and write workloads" },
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
	.flags = { flags, restate_flags, drive_flags, measured_flags },
	.run = predict_architecture,
};
