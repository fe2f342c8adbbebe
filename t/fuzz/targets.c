/* Each parser, with the code that first uses what it read, as a function of any bytes. */
#include "t/fuzz/targets.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/os/path.h"
#include "base/text.h"
#include "base/units.h"
#include "collectors/mdstat.h"
#include "formats/csv/points_csv.h"
#include "formats/csv/points_export.h"
#include "formats/fabric_file.h"
#include "formats/fio_import/fio_runs.h"
#include "formats/fio_output.h"
#include "formats/prices.h"
#include "formats/profile_file.h"
#include "formats/recipe/reader.h"
#include "formats/results_file.h"
#include "formats/samples_file.h"
#include "formats/shard.h"
#include "formats/trace/reader.h"
#include "model/cache/cache.h"
#include "model/fabric/sim.h"
#include "model/fabric/synthetic.h"
#include "model/grid/crc64.h"
#include "model/predict/changes.h"
#include "model/predict/predict.h"

#define TARGET(name)                                                                            \
	static bool name(struct pool *pool, const struct buffer *bytes __attribute__((unused)), \
			 const char *folder __attribute__((unused)),                            \
			 const char *path __attribute__((unused)), struct error *err)

TARGET(read_recipe)
{
	struct recipe recipe;

	return recipe_load(pool, path, &(struct strings){ 0 }, &recipe, err);
}

/* What is read must be read again from its own export. */
TARGET(read_csv)
{
	const struct workloads none = { 0 };
	struct points_csv csv;
	struct points_csv again;
	size_t valid = 0;
	char *text;

	if (!text_decode(pool, path, bytes, &text, err) ||
	    !points_csv_read(pool, path, text, &none, &csv, err))
		return false;
	EACH(point, csv.points)
		valid += !point->invalid;
	if (valid &&
	    !points_csv_read(pool, path, points_csv_write(pool, &csv.points), &none, &again, err)) {
		fprintf(stderr, "%s\n", err->message);
		abort();
	}
	return true;
}

/* Small requests only are simulated, since a large one is a long loop and no new case. */
static bool simulate_trace(struct pool *pool, const struct buffer *bytes, const char *path,
			   enum trace_format format, struct error *err)
{
	const struct trace_options options = { .format = format,
					       .skip_bad_rows = bytes->length % 2,
					       .read_code = (enum read_code)(bytes->length % 3) };
	const struct cache_setup setup = { cache_presets[bytes->length % CACHE_PRESETS],
					   &(uint64_t){ 4 * MIB }, 1, .memory_bytes = GIB };
	struct cache *cache = cache_start(pool, &setup);
	struct request request;
	struct trace *trace;

	if (!trace_open(pool, path, &options, &trace, err))
		return false;
	for (size_t count = 1, left = 10000; count && left; left--)
		if (!trace_read(trace, &request, 1, &count, err) ||
		    (count && request.bytes <= MIB && !cache_take(cache, &request, 1, err)))
			return false;
	cache_finish(pool, cache);
	return true;
}

TARGET(read_trace)
{
	return simulate_trace(pool, bytes, path, TRACE_AUTO, err);
}

TARGET(read_events)
{
	return simulate_trace(pool, bytes, path, TRACE_FTRACE, err);
}

TARGET(read_snoop)
{
	return simulate_trace(pool, bytes, path, TRACE_BIOSNOOP, err);
}

TARGET(read_etw)
{
	return simulate_trace(pool, bytes, path, TRACE_ETW, err);
}

TARGET(read_mdstat)
{
	return mdstat_parse(pool, buffer_text(bytes)).count || FAIL_INPUT(err, "no arrays");
}

TARGET(read_fio)
{
	struct fio_runs runs = { 0 };
	struct fio_output output;
	struct steady_state steady;
	double first;
	double last;

	fio_status_line(buffer_text(bytes), &first);
	fio_log_span(path, &first, &last);
	if (fio_output_parse(pool, path, buffer_text(bytes), &output, err)) {
		fio_output_errno(output.jobs);
		fio_output_depth(output.jobs);
		fio_output_steady_state(output.jobs, &steady);
	}
	return fio_runs_read(pool, path, buffer_text(bytes), &runs, err);
}

TARGET(read_profile)
{
	struct profile profile;

	if (!profile_load(pool, path, &profile, err))
		return false;
	EACH(model, profile.workloads) {
		units_iops(pool, predict_chain(pool, model, chain_of_arrays(&profile.rig, 1)).iops);
		units_iops(pool,
			   predict_chain(pool, model, chain_of_arrays(&profile.rig, 40)).iops);
	}
	changes_between(pool, &profile.rig.machine, &profile.rig.machine);
	json_print(pool, profile_to_json(pool, &profile));
	return true;
}

TARGET(read_results)
{
	struct results results;
	struct profile profile;

	if (!results_load(pool, folder, &results, err))
		return false;
	points_csv_write_all(pool, &results);
	points_csv_write(pool, &results.points);
	profile_fit(pool, &results, MODEL_AUTO, &profile, err);
	return true;
}

TARGET(read_samples)
{
	const struct window window = { 0, 4e9 };
	struct timeline timeline = { 0 };
	struct sample_means means;

	return samples_means(pool, path, &window, SAMPLES_TOUCHING, &means, err) &&
	       samples_timeline(pool, path, &window, &timeline, err);
}

/* With the checksum set right, or no change would get past it. */
TARGET(read_shard)
{
	const size_t summed = SHARD_HEADER_BYTES - SHARD_CHECKSUM_BYTES;
	unsigned char header[SHARD_HEADER_BYTES] = { 0 };
	struct shard_layout layout;
	unsigned cell;

	memcpy(header, buffer_text(bytes), MIN_OF(bytes->length, summed));
	shard_put_number(header + summed, crc64(0, header, summed));
	if (shard_read_header(header, &layout, &cell) != HEADER_GOOD)
		return FAIL_INPUT(err, "damaged");
	shard_name(pool, &layout.shape, cell);
	if (shard_file_bytes(&layout) < shard_offset(&layout, 0) ||
	    shard_stripes(&layout) * shard_stripe_data(&layout) < layout.file_bytes)
		abort();
	return true;
}

TARGET(read_ini)
{
	struct card_type card = { .name = "a" };
	struct question question = { .cards = { &card, 1 } };
	struct request requests[50];
	struct generator generator;
	struct fabric fabric;

	if (prices_load(pool, path, &question, err))
		return true;
	if (!fabric_load(pool, NULL, path, NULL, &fabric, err))
		return false;

	const struct synthetic workload = { synthetic_kinds[1], COUNT_OF(requests),
					    fabric_ceiling(&fabric, 0.5), MIB, 1 };
	struct sim *sim =
		sim_start(pool, &(struct sim_setup){ &fabric, MANAGE_ALL, 1, .most_moved = 9 });

	generator_start(&generator, &workload, &fabric);
	if (sim_take(sim, requests, generator_fill(&generator, requests, COUNT_OF(requests)),
		     err) &&
	    sim_finish(pool, sim).requests != (double)workload.requests)
		abort();
	return true;
}

const struct fuzz_target fuzz_targets[] = {
	{ "recipe", read_recipe },   { "csv", read_csv },
	{ "trace", read_trace },     { "events", read_events },
	{ "snoop", read_snoop },     { "etw", read_etw },
	{ "mdstat", read_mdstat },   { "fio", read_fio },
	{ "text", read_fio },	     { "terse", read_fio },
	{ "profile", read_profile }, { "results", read_results },
	{ "samples", read_samples }, { "shard", read_shard },
	{ "ini", read_ini },	     { 0 },
};

bool fuzz_one(const struct fuzz_target *target, const char *folder, const void *bytes,
	      size_t length)
{
	struct pool pool = { 0 };
	struct buffer copy = { .pool = &pool };
	const char *path = path_join(&pool, folder, RESULTS_FILE);
	struct error err;

	remove(path);

	FILE *file = fopen(path, "we");

	if (!file || fwrite(bytes, 1, length, file) != length || fclose(file))
		abort();
	buffer_add_bytes(&copy, bytes, length);

	const bool taken = target->run(&pool, &copy, folder, path, &err);

	if (!taken && (err.kind != ERROR_INPUT || !*err.message)) {
		fprintf(stderr, "not refused as bad input: %s\n", err.message);
		abort();
	}
	pool_free(&pool);
	return taken;
}
