/* Reads points from CSV. */
#include "formats/csv/points_csv.h"

#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "formats/csv/rig.h"
#include "formats/csv/split.h"
#include "formats/csv/workloads.h"
#include "formats/results_file.h"

#define MOST_TITLE_LINES 20
#define MOST_ROWS (RESULTS_MOST_POINTS + 100) /* with headers and totals */
#define MOST_CELLS 2000
#define DIGITS "0123456789"

struct row {
	struct strings cells;
	unsigned line;
};

struct rows {
	struct row *items;
	size_t count;
};

struct sheet {
	struct pool *pool; /* of the cells, which are not kept */
	struct csv_table table;
	struct csv_sink sink;
	struct row open;
	struct rows rows;
	struct rows data;
	int at[CSV_NEEDED];
};

/* It names the two columns which no title would. */
static bool is_header(const char *text, size_t length)
{
	struct pool pool = { 0 };
	const char *line = pool_strndup(&pool, text, length);
	const bool is_one = strcasestr(line, "workload") && strcasestr(line, "iops") &&
			    strpbrk(line, ",;\t|") && !strchr(line, '{');

	pool_free(&pool);
	return is_one;
}

static const char *find_header(const char *text, unsigned *line)
{
	for (*line = 1; *text && *line <= MOST_TITLE_LINES; ++*line) {
		const size_t length = strcspn(text, "\n");

		if (is_header(text, length))
			return text;
		text += length + (text[length] == '\n');
	}
	return NULL;
}

bool points_csv_detect(const char *text)
{
	unsigned line;

	return find_header(text, &line);
}

static void end_cell(void *bytes, size_t length, void *context)
{
	struct sheet *sheet = context;

	if (sheet->open.cells.count <= MOST_CELLS)
		*APPEND(sheet->pool, sheet->open.cells) =
			words_trim(pool_strndup(sheet->pool, bytes ? bytes : "", length));
}

static void end_row(int end, void *context)
{
	struct sheet *sheet = context;
	bool empty = true;

	(void)end;
	sheet->open.line = sheet->sink.line;
	EACH(cell, sheet->open.cells)
		empty = empty && !**cell;
	if (!empty)
		*APPEND(sheet->pool, sheet->rows) = sheet->open;
	sheet->open = (struct row){ 0 };
	sheet->sink.is_full = sheet->rows.count > MOST_ROWS;
}

static bool split_rows(struct sheet *sheet, const char *text, struct error *err)
{
	const bool ok = csv_split(sheet->pool, text, &sheet->sink);

	if (sheet->sink.is_full)
		return FAIL_AT(err, sheet->table.name, sheet->sink.line,
			       "over the limit of %u rows", MOST_ROWS);
	return ok || FAIL_AT(err, sheet->table.name, sheet->sink.line,
			     "a quote is out of place, or is never closed");
}

static const char *cell_at(const struct row *row, int at)
{
	return at >= 0 && (size_t)at < row->cells.count ? row->cells.items[at] : "";
}

static bool read_header(struct sheet *sheet, struct error *err)
{
	struct csv_table *table = &sheet->table;
	const struct row *header = sheet->rows.items;
	struct strings headings = { 0 };

	if (header->cells.count > MOST_CELLS && *header->cells.items[MOST_CELLS])
		return FAIL_AT(err, table->name, header->line, "over the limit of %u columns",
			       MOST_CELLS);
	EACH(cell, header->cells)
		strings_add(table->pool, &headings, *cell);
	if (!csv_columns_read(table->pool, &headings, &table->columns, err))
		return FAIL_WITHIN(err, "%s:%u", table->name, header->line);
	for (enum csv_needed column = NEEDED_WORKLOAD; column < CSV_NEEDED; column++)
		if ((sheet->at[column] =
			     csv_columns_find(&table->columns, csv_needed_names[column])) < 0)
			return FAIL_AT(err, table->name, header->line,
				       "the header has no column \"%s\"", csv_needed_names[column]);
	return true;
}

static bool is_units_row(const struct sheet *sheet, const struct row *row)
{
	const char *workload = cell_at(row, sheet->at[NEEDED_WORKLOAD]);
	const char *iops = cell_at(row, sheet->at[NEEDED_IOPS]);

	return row == sheet->rows.items + 1 &&
	       (csv_is_blank(workload) || strchr("([", *workload) ||
		!strncasecmp(workload, "unit", 4)) &&
	       !strpbrk(cell_at(row, sheet->at[NEEDED_ARRAYS]), DIGITS) &&
	       (!strpbrk(iops, DIGITS) || strpbrk(iops, "/x"));
}

/* The header again, a comment, or a total under the last row. An exported row has an id. */
static bool is_remark(const struct sheet *sheet, const struct row *row)
{
	static const char *const totals[] = { "total", "totals",  "grand total",
					      "sum",   "average", NULL };
	const char *iops = cell_at(row, sheet->at[NEEDED_IOPS]);
	const size_t index = (size_t)(row - sheet->rows.items);

	if (words_equal(iops, cell_at(sheet->rows.items, sheet->at[NEEDED_IOPS])) ||
	    (*row->cells.items[0] == '#' && !*iops))
		return true;
	return index > 1 && index + 1 == sheet->rows.count &&
	       words_index(totals, cell_at(row, sheet->at[NEEDED_WORKLOAD])) >= 0 &&
	       !strpbrk(cell_at(row, csv_columns_find(&sheet->table.columns, "id")), "-");
}

static bool find_data(struct sheet *sheet, struct error *err)
{
	struct csv_table *table = &sheet->table;

	EACH(row, sheet->rows) {
		if (is_remark(sheet, row))
			continue;
		if (!is_units_row(sheet, row)) {
			*APPEND(sheet->pool, sheet->data) = *row;
			continue;
		}
		for (size_t i = 0; i < MIN_OF(row->cells.count, table->columns.count); i++)
			if (!csv_column_set_unit(sheet->pool, &table->columns.items[i],
						 row->cells.items[i], err))
				return FAIL_WITHIN(err, "%s:%u", table->name, row->line);
	}
	return sheet->data.count || FAIL_AT(err, table->name, 0, "has a header, and no rows");
}

/* What only a whole column shows: the decimal mark, and whether its numbers lack a unit. */
static void survey_column(struct sheet *sheet, int at)
{
	struct csv_table *table = &sheet->table;
	struct csv_column *column = &table->columns.items[at];

	EACH(row, sheet->data) {
		const char *cell = cell_at(row, at);

		if (!csv_column_is_number(column))
			return;
		if (!table->decimal_mark)
			table->decimal_mark = csv_decimal_mark(sheet->pool, cell);
		if (column->role == ROLE_READ_PERCENT && strtol(cell, NULL, 10) > 1)
			table->shows_percent = true;
		if (column->role != ROLE_POINT || column->unit != 0 || csv_is_blank(cell) ||
		    *csv_unit_in(cell))
			continue;
		column->role = ROLE_NONE;
		column->fault = "no unit";
	}
}

static bool may_mean_more(const struct csv_column *column)
{
	/* No figure rests on the first, and other people's tables use those words for other things.
	 */
	static const char *const incidental[] = { "limit", "repeat", "files", "steady_state",
						  NULL };
	static const char *const fitted[] = { "arrays", "enclosures", "position",
					      "iops",	"cpu_cores",  NULL };

	if (column->role == ROLE_POINT && words_index(incidental, column->name) >= 0)
		return true;
	return column->role != ROLE_NONE && column->is_alias &&
	       words_index(fitted, column->name) < 0;
}

/* Whether it is a setting in which two rows of one name differ. Under a heading that only may be
 * one, words are something else. */
static bool sets_rows_apart(const struct sheet *sheet, int at)
{
	const struct csv_column *column = &sheet->table.columns.items[at];
	json_t *first = json_owned(sheet->pool, json_object());
	bool has_digits = !column->is_alias;
	bool differs = false;

	if (column->role >= CSV_AXES && !words_equal(column->name, "jobs"))
		return false;
	EACH(row, sheet->data) {
		const char *name = words_lower(
			pool_strdup(sheet->pool, cell_at(row, sheet->at[NEEDED_WORKLOAD])));
		const char *cell = cell_at(row, at);

		if (!json_object_get(first, name))
			json_object_set_new_nocheck(first, name, json_string_nocheck(cell));
		differs = differs ||
			  !words_equal(json_string_value(json_object_get(first, name)), cell);
		has_digits = has_digits || strpbrk(cell, DIGITS);
	}
	return differs && has_digits;
}

/*
 * A table need not have been made for rigfit. A column that may mean something else, or two things,
 * is passed over, unless unlike rows would then be averaged.
 */
static void try_column(struct sheet *sheet, int at)
{
	struct csv_table *table = &sheet->table;
	struct csv_column *column = &table->columns.items[at];
	const bool may_be_other = may_mean_more(column);
	struct error err;

	if (!may_be_other && column->role != ROLE_SIZE && column->role != ROLE_READ_PERCENT)
		return;
	EACH(row, sheet->data) {
		const enum csv_verdict verdict =
			csv_row_try_cell(table, column, cell_at(row, at), &err);

		if (verdict == CELL_SOUND)
			continue;
		if ((may_be_other || verdict == CELL_AMBIGUOUS) && !sets_rows_apart(sheet, at)) {
			column->role = ROLE_NONE;
			column->fault =
				pool_printf(table->pool, "line %u: %s", row->line, err.message);
		}
		return;
	}
}

static void name_passed_over(const struct sheet *sheet)
{
	const struct csv_table *table = &sheet->table;
	bool *is_used = pool_alloc(sheet->pool, table->columns.count, sizeof(bool));
	struct strings names = { 0 };

	EACH(row, sheet->data)
		for (size_t i = 0; i < MIN_OF(row->cells.count, table->columns.count); i++)
			is_used[i] = is_used[i] || *row->cells.items[i];
	EACH(column, table->columns) {
		const ptrdiff_t at = column - table->columns.items;

		if (column->fault)
			strings_addf(sheet->pool, &names, "\"%.60s\" (%s)", column->heading,
				     column->fault);
		else if (column->role == ROLE_NONE && *column->heading)
			strings_addf(sheet->pool, &names, "\"%.60s\"", column->heading);
		else if (column->role == ROLE_NONE && is_used[at])
			strings_addf(sheet->pool, &names, "number %td, which has no heading",
				     at + 1);
	}
	if (names.count)
		strings_addf(table->pool, table->warnings, "passed over the column%s %s",
			     names.count > 1 ? "s" : "", strings_join(sheet->pool, &names, ", "));
}

static bool read_rows(struct sheet *sheet, struct csv_rows *rows, struct error *err)
{
	struct csv_table *table = &sheet->table;

	survey_column(sheet, sheet->at[NEEDED_IOPS]);
	for (size_t i = 0; i < table->columns.count; i++)
		survey_column(sheet, (int)i);
	if (!table->decimal_mark && sheet->sink.delimiter == ',')
		table->decimal_mark = '.';
	for (size_t i = 0; i < table->columns.count; i++)
		try_column(sheet, (int)i);
	rows->items = pool_alloc(sheet->pool, sheet->data.count, sizeof(*rows->items));
	EACH(line, sheet->data) {
		struct csv_row *row = &rows->items[rows->count++];

		row->line = line->line;
		if (!csv_row_read(table, &line->cells, row, err))
			return FAIL_WITHIN(err, "%s:%u", table->name, row->line);
	}
	name_passed_over(sheet);
	return true;
}

/* A point's id names its folder. */
static bool is_fit_id(const char *id)
{
	return id && *id != '.' && !strchr(id, '/');
}

/* Any text in the column `invalid` is a reason, "OK" included. */
static void warn_of_invalid(const struct csv_table *table, const struct csv_rows *rows)
{
	const struct csv_row *first = NULL;
	size_t count = 0;

	EACH(row, *rows)
		if (row->point.invalid && !count++)
			first = row;
	if (first)
		strings_addf(table->pool, table->warnings,
			     "fits will leave out %s, such as line %u: %s",
			     words_count(table->pool, count, "invalid row"), first->line,
			     first->point.invalid);
}

bool points_csv_read(struct pool *pool, const char *name, const char *text,
		     const struct workloads *known, struct points_csv *csv, struct error *err)
{
	struct pool scratch = { 0 };
	struct sheet sheet = { .pool = &scratch, .sink = { end_cell, end_row, .context = &sheet } };
	const char *header = find_header(text, &sheet.sink.line);
	struct csv_rows rows = { 0 };

	if (!header)
		return FAIL_AT(err, name, 0,
			       "has no header such as workload,arrays,enclosures,iops,cpu_cores");
	*csv = (struct points_csv){ .has_repeats = true, .rig = json_owned(pool, json_object()) };
	sheet.table = (struct csv_table){ pool, name, .rig = csv->rig, .warnings = &csv->warnings };
	sheet.sink.delimiter = *strpbrk(header, ",;\t|");

	const bool ok = split_rows(&sheet, header, err) && sheet.rows.count &&
			read_header(&sheet, err) && find_data(&sheet, err) &&
			read_rows(&sheet, &rows, err) &&
			csv_workloads_sort(&sheet.table, &rows, known, &csv->workloads, err);

	warn_of_invalid(&sheet.table, &rows);
	EACH(row, rows) {
		row->point.id = is_fit_id(row->point.id) ? row->point.id : NULL;
		csv->has_repeats = csv->has_repeats && row->has_repeat;
		*APPEND(pool, csv->points) = row->point;
	}
	pool_free(&scratch);
	return ok;
}

void points_csv_describe(struct pool *pool, struct points_csv *csv, struct results *results)
{
	EACH(described, csv->workloads)
		EACH(workload, results->workloads)
			if (words_equal(workload->name, described->name))
				*workload = *described;
	if (json_object_size(csv->rig))
		csv_rig_merge(pool, csv->rig, &results->rig, &csv->warnings);
}
