/* A cache study as text, JSON and CSV. */
#include "cli/trace/cache_output.h"

#include <math.h>
#include <stdio.h>

#include "base/buffer.h"
#include "cli/output.h"
#include "cli/trace/trace_input.h"
#include "formats/fields.h"
#include "model/cache/advice.h"
#include "model/cache/bcache.h"
#include "plots/cache_page.h"

#define OWNER struct cache_point
static const struct field point_fields[] = {
	{ FIELD("bytes", BYTES, bytes) },
	{ FIELD("hit_percent", REAL, hit_percent) },
	{ FIELD("read_hit_percent", REAL, read_hit_percent) },
	{ FIELD("warm_hit_percent", REAL, warm_hit_percent) },
	{ FIELD("read_latency_us", REAL, read_latency_us) },
	{ FIELD("latency_us", REAL, latency_us) },
	{ FIELD("written_bytes_per_day", REAL, written_bytes_per_day) },
	{ FIELD("drive_writes_per_day", REAL, drive_writes_per_day) },
	{ FIELD("thrashing", BOOL, thrashing) },
	{ FIELD("full_hits", WHOLE, full_hits) },
	{ FIELD("full_hit_blocks", WHOLE, full_hit_blocks) },
	{ FIELD("partial_hits", WHOLE, partial_hits) },
	{ FIELD("partial_hit_blocks", WHOLE, partial_hit_blocks) },
	{ FIELD("misses", WHOLE, misses) },
	{ FIELD("miss_blocks", WHOLE, miss_blocks) },
	{ FIELD("populate_on_reads", WHOLE, read_populates) },
	{ FIELD("populate_on_read_blocks", WHOLE, read_populate_blocks) },
	{ FIELD("populate_on_writes", WHOLE, write_populates) },
	{ FIELD("populate_on_write_blocks", WHOLE, write_populate_blocks) },
	{ FIELD("invalidate_actions", WHOLE, invalidates) },
	{ FIELD("recycle_actions", WHOLE, recycles) },
	{ FIELD("available_bytes", WHOLE, available_bytes) },
	{ FIELD("allocated_bytes", WHOLE, allocated_bytes) },
	{ FIELD("populated_clean_bytes", WHOLE, populated_bytes) },
	{ FIELD("allocated_percent", REAL, allocated_percent) },
	{ FIELD("utilization_percent", REAL, utilization_percent) },
	{ 0 },
};

static const struct field load_fields[] = {
	{ FIELD("disk_reads", WHOLE, disks.requests[OP_READ]) },
	{ FIELD("disk_read_bytes", WHOLE, disks.bytes[OP_READ]) },
	{ FIELD("disk_writes", WHOLE, disks.requests[OP_WRITE]) },
	{ FIELD("disk_write_bytes", WHOLE, disks.bytes[OP_WRITE]) },
	{ FIELD("ssd_reads", WHOLE, ssds.requests[OP_READ]) },
	{ FIELD("ssd_read_bytes", WHOLE, ssds.bytes[OP_READ]) },
	{ FIELD("ssd_writes", WHOLE, ssds.requests[OP_WRITE]) },
	{ FIELD("ssd_write_bytes", WHOLE, ssds.bytes[OP_WRITE]) },
	{ FIELD("most_iops", REAL, most_iops) },
	{ 0 },
};
#undef OWNER

#define OWNER struct cache_curve
static const struct field curve_fields[] = {
	{ FIELD("type", TEXT, type.name) },
	{ FIELD("block_bytes", BYTES, type.block_bytes) },
	{ FIELD("sub_block_bytes", BYTES, type.sub_block_bytes) },
	{ FIELD("read_threshold", COUNT, type.read_threshold) },
	{ FIELD("write_threshold", COUNT, type.write_threshold) },
	{ FIELD("block_accesses", WHOLE, accesses) },
	{ FIELD("footprint_bytes", WHOLE, footprint_bytes) },
	{ 0 },
};

static json_t *point_json(json_t *object, const struct cache_point *point)
{
	return fields_write(fields_write(object, point_fields, point), load_fields, point);
}

static const char *mode_name(const struct cache_type *type)
{
	return type->mode ? bcache_mode_names[type->mode - 1] : NULL;
}

void cache_print_text(struct pool *pool, const struct cache_study *study)
{
	const struct sheet sizes = cache_size_sheet(pool, study->best);
	const struct strings settings = cache_settings(pool, study);
	const struct sheet types = cache_type_sheet(pool, study);

	trace_input_print(pool, study->trace);
	printf("\nThe %s type: %s.\n", cache_type_label(pool, &study->best->curve.type),
	       cache_type_describe(pool, &study->best->curve.type));
	output_sheet(pool, &sizes);
	printf("%s\n\n", cache_size_legend(pool, study));
	if (study->options.count > 1) {
		output_sheet(pool, &types);
		putchar('\n');
	}
	output_assumptions(&study->assumptions);
	putchar('\n');
	EACH(sentence, study->advice)
		puts(*sentence);
	if (settings.count)
		printf("To set bcache up (make-bcache erases both devices):\n  %s\n",
		       strings_join(pool, &settings, "\n  "));
}

static json_t *warming_json(const struct cache_study *study, const struct cache_option *option)
{
	const struct cache_curve *curve = &option->curve;
	json_t *moments = json_array();

	for (size_t i = 1; i < curve->moments.count; i++) {
		const struct cache_moment *moment = &curve->moments.items[i];
		const double percent = cache_hit_percent_between(
			moment - 1, moment, (size_t)(option->knee - curve->points.items));

		json_array_append_new(
			moments,
			json_pack("{s:I, s:o, s:o}", "requests", (json_int_t)moment->requests,
				  "time_s",
				  json_from_real(isnan(study->trace->seconds) ? NAN
									      : moment->seconds),
				  "read_hit_percent", json_from_real(percent)));
	}
	return moments;
}

static json_t *option_json(const struct cache_option *option)
{
	json_t *object = fields_write(json_object(), curve_fields, &option->curve);
	json_t *sizes = json_array();

	EACH(point, option->shown)
		json_array_append_new(sizes, point_json(json_object(), *point));
	json_object_update_new(object, json_pack("{s:s?, s:b, s:f, s:I, s:o}", "mode",
						 mode_name(&option->curve.type), "no_cutoff",
						 option->curve.type.uncut, "sampled_share",
						 ldexp(1, -(int)option->curve.sample_shift),
						 "working_set_bytes",
						 (json_int_t)option->knee->bytes, "sizes", sizes));
	return object;
}

void cache_print_json(struct pool *pool, const struct cache_study *study)
{
	json_t *document = trace_input_json(pool, study->trace);
	json_t *advice =
		json_pack("{s:s, s:s, s:o}", "verdict", cache_verdict_names[study->verdict], "type",
			  study->best->curve.type.name, "text",
			  json_from_text(strings_join(pool, &study->advice, " ")));
	json_t *types = json_array();
	const struct strings settings = cache_settings(pool, study);

	json_object_update_new(advice,
			       json_pack("{s:s?, s:o}", "mode", mode_name(&study->best->curve.type),
					 "bcache_settings", json_from_strings(&settings)));
	json_object_set_new(document, "without_cache",
			    fields_write(json_pack("{s:o}", "latency_us",
						   json_from_real(study->bare.latency_us)),
					 load_fields, &study->bare));
	EACH(option, study->options)
		json_array_append_new(types, option_json(option));
	json_object_update_new(document, option_json(study->best));
	json_object_update_new(
		document,
		json_pack("{s:o, s:o, s:o, s:s, s:b, s:f, s:f, s:{s:s, s:s, s:s, s:s, s:s, s:s}, "
			  "s:o, s:o}",
			  "advice", point_json(advice, study->best->knee), "warming",
			  warming_json(study, study->best), "types", types, "eviction", "lru",
			  "duplex", study->duplex, "hit_latency_us", study->ssds.light_us.value,
			  "miss_latency_us", study->disks.light_us.value, "basis", "requests",
			  basis_names[BASIS_MEASURED], "hits", basis_names[BASIS_SIMULATED],
			  "hit_latency", basis_names[study->ssds.light_us.basis], "miss_latency",
			  basis_names[study->disks.light_us.basis], "latency",
			  basis_names[study->latency_basis], "wear", basis_names[study->wear_basis],
			  "assumptions", json_from_strings(&study->assumptions), "caveats",
			  json_from_strings(&study->caveats)));
	output_json(pool, document);
}

static void add_cells(struct buffer *out, const struct field *fields, const json_t *row)
{
	for (const struct field *field = fields; field->key; field++) {
		const json_t *value = json_object_get(row, field->key);

		if (!row)
			buffer_printf(out, ",%s", field->key);
		else if (json_is_number(value))
			buffer_printf(out, json_is_real(value) ? ",%.10g" : ",%.0f",
				      json_number_value(value));
		else
			buffer_add(out, json_is_null(value)   ? ","
					: json_is_true(value) ? ",1"
							      : ",0");
	}
}

const char *cache_csv(struct pool *pool, const struct cache_study *study)
{
	struct buffer out = { .pool = pool };

	buffer_add(&out, "type");
	add_cells(&out, point_fields, NULL);
	buffer_add(&out, ",hits_basis,latency_basis,wear_basis,mode,no_cutoff");
	add_cells(&out, load_fields, NULL);
	EACH(option, study->options) {
		const char *mode = mode_name(&option->curve.type);

		EACH(point, option->shown) {
			const json_t *row = point_json(json_owned(pool, json_object()), *point);

			buffer_printf(&out, "\n%s", option->curve.type.name);
			add_cells(&out, point_fields, row);
			buffer_printf(&out, ",%s,%s,%s,%s,%d", basis_names[BASIS_SIMULATED],
				      basis_names[study->latency_basis],
				      basis_names[study->wear_basis], mode ? mode : "",
				      option->curve.type.uncut);
			add_cells(&out, load_fields, row);
		}
	}
	buffer_add(&out, "\n");
	return buffer_text(&out);
}
