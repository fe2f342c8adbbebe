/* A trace's portrait as text and as JSON. */
#include "cli/trace/trace_output.h"

#include <math.h>
#include <stdio.h>

#include "base/units.h"
#include "cli/output.h"
#include "cli/trace/trace_input.h"
#include "formats/fields.h"
#include "model/basis.h"

#define MOST_VOLUME_ROWS 24

#define OWNER struct trace_volume
static const struct field volume_fields[] = {
	{ FIELD("name", TEXT, name) },
	{ FIELD("requests", WHOLE, requests) },
	{ FIELD("bytes", WHOLE, bytes) },
	{ FIELD("extent_bytes", BYTES, extent) },
	{ 0 },
};
#undef OWNER

#define OWNER struct size_class
static const struct field size_fields[] = {
	{ FIELD("up_to_bytes", BYTES, most_bytes) },
	{ FIELD("reads", WHOLE, count[OP_READ]) },
	{ FIELD("writes", WHOLE, count[OP_WRITE]) },
	{ 0 },
};
#undef OWNER

#define OWNER struct skew_step
static const struct field skew_fields[] = {
	{ FIELD("blocks_percent", REAL, blocks_percent) },
	{ FIELD("accesses_percent", REAL, accesses_percent) },
	{ 0 },
};
#undef OWNER

#define OWNER struct portrait
static const struct field portrait_fields[] = {
	{ FIELD("peak_iops", REAL, peak_iops) },
	{ FIELD("working_set_bytes", WHOLE, working_set_bytes) },
	{ FIELD("read_set_bytes", WHOLE, touched_bytes[OP_READ]) },
	{ FIELD("write_set_bytes", WHOLE, touched_bytes[OP_WRITE]) },
	{ FIELD("touched_once_percent", REAL, once_percent) },
	{ 0 },
};

static const char *set_basis(const struct portrait *portrait)
{
	return basis_names[portrait->sample_shift ? BASIS_EXTRAPOLATED : BASIS_MEASURED];
}

void portrait_print_json(struct pool *pool, const struct portrait *portrait)
{
	const struct trace_facts *trace = portrait->trace;
	const double following = trace->following[OP_READ] + trace->following[OP_WRITE];
	json_t *document = fields_write(trace_input_json(pool, trace), portrait_fields, portrait);
	json_t *sizes = json_array();
	json_t *skew = json_array();
	json_t *volumes = json_array();

	for (size_t i = 0; i < SIZE_CLASSES; i++)
		if (portrait->sizes[i].count[OP_READ] != 0 ||
		    portrait->sizes[i].count[OP_WRITE] != 0)
			json_array_append_new(sizes, fields_write(json_object(), size_fields,
								  &portrait->sizes[i]));
	for (size_t i = 0; i < SKEW_STEPS; i++)
		json_array_append_new(skew,
				      fields_write(json_object(), skew_fields, &portrait->skew[i]));
	EACH(volume, trace->volumes)
		json_array_append_new(volumes, fields_write(json_object(), volume_fields, volume));
	json_object_update_new(
		document,
		json_pack("{s:o, s:o, s:o, s:o, s:o, s:{s:s, s:s}, s:o}", "iops",
			  json_from_real(trace->requests / trace->seconds), "sequential_percent",
			  json_from_real(100 * following / trace->requests), "request_sizes", sizes,
			  "skew", skew, "volumes", volumes, "basis", "requests",
			  basis_names[BASIS_MEASURED], "working_set", set_basis(portrait),
			  "caveats", json_from_strings(&trace->caveats)));
	output_json(pool, document);
}

static const char *share(struct pool *pool, double part, double whole)
{
	return whole != 0 ? units_percent(pool, 100 * part / whole) : "-";
}

static void print_mix(struct pool *pool, const struct portrait *portrait)
{
	const struct trace_facts *trace = portrait->trace;
	struct sheet mix =
		sheet_start(pool, "lrrrrr", "(measured)", "requests", "bytes", "mean size",
			    "sequential", pool_printf(pool, "touched (%s)", set_basis(portrait)));
	struct sheet sizes = sheet_start(pool, "lrr", "size (measured)", "of reads", "of writes");

	for (enum request_op op = OP_READ; op <= OP_WRITE; op++)
		sheet_row(&mix, op == OP_READ ? "reads" : "writes",
			  units_whole(pool, trace->count[op]), units_bytes(pool, trace->bytes[op]),
			  trace->count[op] != 0
				  ? units_bytes(pool, trace->bytes[op] / trace->count[op])
				  : "-",
			  share(pool, trace->following[op], trace->count[op]),
			  units_bytes(pool, portrait->touched_bytes[op]));
	for (const struct size_class *size = portrait->sizes; size < portrait->sizes + SIZE_CLASSES;
	     size++)
		if (size->count[OP_READ] != 0 || size->count[OP_WRITE] != 0)
			sheet_row(&sizes,
				  pool_printf(pool, "up to %s",
					      units_bytes(pool, (double)size->most_bytes)),
				  share(pool, size->count[OP_READ], trace->count[OP_READ]),
				  share(pool, size->count[OP_WRITE], trace->count[OP_WRITE]));
	putchar('\n');
	output_sheet(pool, &mix);
	putchar('\n');
	output_sheet(pool, &sizes);
}

static void print_volumes(struct pool *pool, const struct trace_facts *trace)
{
	struct sheet sheet =
		sheet_start(pool, "lrrr", "volume (measured)", "requests", "bytes", "extent");

	EACH(volume, trace->volumes)
		if (volume < trace->volumes.items + MOST_VOLUME_ROWS)
			sheet_row(&sheet, volume->name, units_whole(pool, volume->requests),
				  units_bytes(pool, volume->bytes),
				  units_bytes(pool, (double)volume->extent));
	putchar('\n');
	output_sheet(pool, &sheet);
	if (trace->volumes.count > MOST_VOLUME_ROWS)
		printf("--json lists the other %zu.\n", trace->volumes.count - MOST_VOLUME_ROWS);
}

void portrait_print_text(struct pool *pool, const struct portrait *portrait)
{
	const struct trace_facts *trace = portrait->trace;
	struct strings skew = { 0 };

	trace_input_print(pool, trace);
	print_mix(pool, portrait);
	if (trace->volumes.count > 1)
		print_volumes(pool, trace);
	putchar('\n');
	if (!isnan(portrait->peak_iops))
		printf("Rate: %s IOPS on average, %s in the busiest second (measured).\n",
		       units_iops(pool, trace->requests / trace->seconds),
		       units_iops(pool, portrait->peak_iops));
	if (trace->others != 0)
		printf("Trims, syncs and verifies: %s (measured).\n",
		       units_whole(pool, trace->others));
	printf("Working set: %s in 4 KiB blocks, %s of them touched only once (%s).\n",
	       units_bytes(pool, portrait->working_set_bytes),
	       units_percent(pool, portrait->once_percent), set_basis(portrait));
	for (size_t i = 0; i < SKEW_STEPS; i++)
		strings_addf(pool, &skew, "%g%% get %.0f%%", portrait->skew[i].blocks_percent,
			     portrait->skew[i].accesses_percent);
	printf("Skew: of the accesses, the hottest %s (%s).\n", strings_join(pool, &skew, ", "),
	       set_basis(portrait));
}
