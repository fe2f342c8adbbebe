/* Writes points as CSV. */
#include "formats/csv/points_export.h"

#include <math.h>
#include <string.h>

#include "base/buffer.h"
#include "base/text.h"
#include "base/words.h"
#include "formats/csv/row.h"
#include "formats/json.h"
#include "formats/results_file.h"

static void add_text(struct buffer *out, const char *bytes)
{
	const char *text = text_printable(out->pool, bytes);
	const char *guarded = *text && strchr(CSV_FORMULA_STARTS, *text)
				      ? pool_printf(out->pool, "'%s", text)
				      : text;

	if (strpbrk(guarded, ",;\"\n\r\t"))
		buffer_printf(out, "\"%s\"", words_replace(out->pool, guarded, "\"", "\"\""));
	else
		buffer_add(out, guarded);
}

const char *points_csv_write(struct pool *pool, const struct points *points)
{
	struct buffer out = { .pool = pool };
	bool wide = false;

	EACH(point, *points)
		wide = wide || point->load.position || point->load.chains;
	buffer_printf(&out, "workload,arrays,enclosures,iops,cpu_cores%s\n",
		      wide ? ",position,chains" : "");
	EACH(point, *points) {
		if (point->invalid)
			continue;
		add_text(&out, point->workload);
		buffer_printf(&out, ",%u,%u,%.12g,", point->load.arrays, point->load.enclosures,
			      point->iops);
		if (!isnan(point->cpu_cores))
			buffer_printf(&out, "%.12g", point->cpu_cores);
		if (wide) {
			buffer_printf(&out, ",%u,", point->load.position);
			add_text(&out, point->load.chains ? point->load.chains : "");
		}
		buffer_add(&out, "\n");
	}
	return buffer_text(&out);
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as a point's own keys
static void flatten(struct pool *pool, const char *name, json_t *value, json_t *cells)
{
	const char *key;
	json_t *inner;
	size_t index;

	json_object_foreach(value, key, inner)
		flatten(pool, name ? pool_printf(pool, "%s.%s", name, key) : key, inner, cells);
	json_array_foreach(value, index, inner)
		flatten(pool, pool_printf(pool, "%s.%zu", name, index + 1), inner, cells);
	if (!json_is_object(value) && !json_is_array(value))
		json_object_set(cells, name, value);
}

static void add_cell(struct buffer *out, const json_t *value)
{
	if (json_is_string(value))
		add_text(out, json_string_value(value));
	else if (json_is_number(value))
		buffer_printf(out, "%.14g", json_number_value(value));
	else if (json_is_boolean(value))
		buffer_add(out, json_is_true(value) ? "true" : "false");
}

/* The cells that follow those of each point, by its workload. */
static json_t *workload_cells(struct pool *pool, const struct results *results, json_t *document)
{
	json_t *all = json_owned(pool, json_object());
	json_t *rig = json_object_get(document, "rig");

	EACH(workload, results->workloads) {
		json_t *cells = json_object();

		EACH(option, workload->options)
			json_object_set_new(cells,
					    pool_printf(pool, CSV_OPTIONS ".%s", option->key),
					    json_from_text(option->value));
		if (workload->family)
			json_object_set_new(cells, CSV_FAMILY, json_from_text(workload->family));
		flatten(pool, CSV_ALIASES, json_owned(pool, json_from_strings(&workload->aliases)),
			cells);
		for (const char *const *key = csv_rig_keys; *key; key++)
			flatten(pool, pool_printf(pool, CSV_RIG ".%s", *key),
				json_object_get(rig, *key), cells);
		json_object_set_new_nocheck(all, workload->name, cells);
	}
	return all;
}

static void add_header(struct buffer *out, json_t *columns)
{
	const char *key;
	json_t *value;

	json_object_foreach(columns, key, value) {
		buffer_add(out, out->length ? "," : "");
		add_text(out, key);
	}
}

static json_t *point_cells(struct pool *pool, const struct point *point)
{
	json_t *cells = json_owned(pool, json_object());

	flatten(pool, NULL, json_owned(pool, results_point_to_json(point)), cells);
	return cells;
}

static json_t *all_columns(struct pool *pool, const struct points *points, json_t *by_workload)
{
	json_t *columns = json_owned(pool, json_pack("{s:n, s:n, s:n, s:n, s:n}", "workload",
						     "arrays", "enclosures", "iops", "cpu_cores"));
	json_t *later_columns = json_owned(pool, json_object());

	EACH(point, *points) {
		struct pool scratch = { 0 };

		if (point->invalid)
			continue;
		json_object_update_missing(columns, point_cells(&scratch, point));
		json_object_update_missing(later_columns,
					   json_object_get(by_workload, point->workload));
		pool_free(&scratch);
	}
	json_object_update_missing(columns, later_columns);
	return columns;
}

static void add_row(struct buffer *out, json_t *columns, const json_t *cells)
{
	const char *separator = "\n";
	const char *key;
	json_t *value;

	json_object_foreach(columns, key, value) {
		buffer_add(out, separator);
		add_cell(out, json_object_get(cells, key));
		separator = ",";
	}
}

/* A point's cells are made twice, since those of all points at once would not fit in memory. */
const char *points_csv_write_all(struct pool *pool, const struct results *results)
{
	json_t *by_workload = workload_cells(pool, results, results_document(pool, results).root);
	json_t *columns = all_columns(pool, &results->points, by_workload);
	struct buffer out = { .pool = pool };

	add_header(&out, columns);
	EACH(point, results->points) {
		struct pool scratch = { 0 };

		if (point->invalid)
			continue;

		json_t *cells = point_cells(&scratch, point);

		json_object_update(cells, json_object_get(by_workload, point->workload));
		add_row(&out, columns, cells);
		pool_free(&scratch);
	}
	buffer_add(&out, "\n");
	return buffer_text(&out);
}
