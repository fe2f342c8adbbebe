/* An experiment on a fabric as text and as JSON. */
#include "cli/trace/hotspots_output.h"

#include <stdio.h>

#include "cli/output.h"
#include "cli/trace/trace_input.h"
#include "formats/fields.h"
#include "model/fabric/sweep.h"
#include "plots/hotspots_page.h"

#define OWNER struct sim_outcome
static const struct field outcome_fields[] = {
	{ FIELD("requests", WHOLE, requests) },
	{ FIELD("pages", WHOLE, pages) },
	{ FIELD("duration_s", REAL, seconds) },
	{ FIELD("iops", REAL, iops) },
	{ FIELD("offered_iops", REAL, offered_iops) },
	{ FIELD("overloaded", BOOL, overloaded) },
	{ FIELD("busiest_link_percent", REAL, link_percent) },
	{ FIELD("latency_us", REAL, latency_us) },
	{ FIELD("latency_p50_us", REAL, p50_us) },
	{ FIELD("latency_p99_us", REAL, p99_us) },
	{ FIELD("latency_p999_us", REAL, p999_us) },
	{ FIELD("latency_max_us", REAL, most_us) },
	{ FIELD("link_contention_us", REAL, link_us) },
	{ FIELD("storage_contention_us", REAL, storage_us) },
	{ FIELD("queue_stall_us", REAL, stall_us) },
	{ FIELD("service_us", REAL, service_us) },
	{ FIELD("host_wait_us", REAL, host_wait_us) },
	{ FIELD("migrations", WHOLE, migrations) },
	{ FIELD("reshapes", WHOLE, reshapes) },
	{ FIELD("redirected_writes", WHOLE, redirects) },
	{ FIELD("abandoned_copies", WHOLE, abandoned) },
	{ FIELD("extra_write_bytes", WHOLE, extra_write_bytes) },
	{ FIELD("extra_write_percent", REAL, extra_write_percent) },
	{ FIELD("erases", WHOLE, erases) },
	{ 0 },
};
#undef OWNER

#define OWNER struct cluster_outcome
static const struct field cluster_fields[] = {
	{ FIELD("pages", WHOLE, pages) },
	{ FIELD("bus_percent", REAL, bus_percent) },
	{ FIELD("die_percent", REAL, die_percent) },
	{ FIELD("hot_pages", WHOLE, hot_pages) },
	{ FIELD("laggard_pages", WHOLE, laggard_pages) },
	{ 0 },
};
#undef OWNER

#define OWNER struct fabric_parameter
static const struct field parameter_fields[] = {
	{ FIELD("key", TEXT, key) },
	{ FIELD("value", TEXT, value) },
	{ FIELD("source", TEXT, source) },
	{ 0 },
};
#undef OWNER

#define OWNER struct fabric
static const struct field fabric_fields[] = {
	{ FIELD("parameters", LIST, parameters),
	  FIELD_ITEMS(parameter_fields, struct fabric_parameter) },
	{ 0 },
};

static void print_sheet(struct pool *pool, struct sheet sheet)
{
	output_sheet(pool, &sheet);
	putchar('\n');
}

void hotspots_print_text(struct pool *pool, const struct experiment *experiment)
{
	if (experiment->trace)
		trace_input_print(pool, experiment->trace);
	printf("Simulated: %s.\n\n", experiment_describe(pool, experiment));
	print_sheet(pool, hotspots_arm_sheet(pool, experiment->main));
	print_sheet(pool, hotspots_remedy_sheet(pool, experiment));
	for (enum sweep sweep = SWEEP_SIZE; sweep < SWEEPS; sweep++)
		if (experiment->sweeps[sweep].count)
			print_sheet(pool, hotspots_sweep_sheet(pool, experiment, sweep));
	output_assumptions(&experiment->assumptions);
	putchar('\n');
	EACH(sentence, experiment->findings)
		puts(*sentence);
}

static json_t *trial_json(struct pool *pool, const struct trial *trial)
{
	json_t *object = json_pack("{s:s, s:o, s:o}", "shape", fabric_shape(pool, trial->fabric),
				   "iops_gain", json_from_real(trial_iops_gain(trial)),
				   "latency_gain", json_from_real(trial_latency_gain(trial)));

	for (enum arm arm = BASELINE; arm < ARMS; arm++)
		json_object_set_new(object, arm_names[arm],
				    fields_write(json_object(), outcome_fields, &trial->arms[arm]));
	return object;
}

static json_t *sweep_json(struct pool *pool, const struct experiment *experiment, enum sweep sweep)
{
	static const char *const keys[SWEEPS] = { "cluster_count", "hot_cluster_count",
						  "load_percent", "hot_set_bytes" };
	json_t *list = json_array();

	EACH(trial, experiment->sweeps[sweep]) {
		json_t *object = trial_json(pool, *trial);
		const double value = trial_swept(*trial, sweep);

		json_object_set_new(object, keys[sweep],
				    sweep == SWEEP_LOAD ? json_from_real(value)
							: json_integer((json_int_t)value));
		json_array_append_new(list, object);
	}
	return list;
}

static json_t *remedies_json(const struct experiment *experiment)
{
	json_t *list = json_array();

	EACH(trial, experiment->remedies)
		json_array_append_new(
			list, fields_write(json_pack("{s:I, s:b}", "stripe_bytes",
						     (json_int_t)(*trial)->fabric->stripe_bytes,
						     "best", *trial == experiment->remedy),
					   outcome_fields, (*trial)->arms));
	return list;
}

static json_t *clusters_json(struct pool *pool, const struct trial *trial)
{
	json_t *list = json_array();

	for (unsigned i = 0; i < trial->fabric->cluster_count; i++) {
		json_t *object =
			json_pack("{s:s}", "name", fabric_cluster_name(pool, trial->fabric, i));

		for (enum arm arm = BASELINE; arm < ARMS; arm++)
			json_object_set_new(object, arm_names[arm],
					    fields_write(json_object(), cluster_fields,
							 &trial->arms[arm].clusters[i]));
		json_array_append_new(list, object);
	}
	return list;
}

void hotspots_print_json(struct pool *pool, const struct experiment *experiment)
{
	const struct trial *main = experiment->main;
	json_t *document = json_owned(pool, trial_json(pool, main));
	struct strings hot = { 0 };

	EACH(cluster, experiment->hot)
		strings_add(pool, &hot, fabric_cluster_name(pool, main->fabric, *cluster));
	json_object_update_new(
		document,
		json_pack("{s:s, s:s?, s:b, s:O?, s:I, s:o, s:b, s:o, s:o, s:o, s:o, s:o, s:o}",
			  "basis", basis_names[BASIS_SIMULATED], "workload",
			  main->workload.kind.name, "synthetic", !experiment->trace, "trace",
			  experiment->trace ? trace_input_json(pool, experiment->trace) : NULL,
			  "seed", (json_int_t)experiment->setup.seed, "hot_clusters",
			  json_from_strings(&hot), "worth_it", experiment->worth_it, "findings",
			  json_from_strings(&experiment->findings), "by_size",
			  sweep_json(pool, experiment, SWEEP_SIZE), "by_hot_clusters",
			  sweep_json(pool, experiment, SWEEP_HOT), "clusters",
			  clusters_json(pool, main), "assumptions",
			  json_from_strings(&experiment->assumptions), "caveats",
			  json_from_strings(&experiment->caveats)));
	json_object_update_new(
		document, json_pack("{s:s, s:o, s:o, s:o}", "best", experiment_best(experiment),
				    "remedies", remedies_json(experiment), "by_load",
				    sweep_json(pool, experiment, SWEEP_LOAD), "by_hot_set",
				    sweep_json(pool, experiment, SWEEP_HOT_SET)));
	output_json(pool, fields_write(document, fabric_fields, main->fabric));
}

void hotspots_print_fabric_json(struct pool *pool, const struct fabric *fabric)
{
	output_json(pool, fields_write(json_owned(pool, json_object()), fabric_fields, fabric));
}
