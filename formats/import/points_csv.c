/* Points as CSV. */
#include "formats/import/points_csv.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/import/csv_split.h"
#include "formats/results_file.h"

#define MOST_TITLE_LINES 20
#define MOST_ROWS (RESULTS_MOST_POINTS + 100) /* with headers and totals */
#define MOST_CELLS 1000
#define DIGITS "0123456789"

enum column {
	WORKLOAD,
	ARRAYS,
	IOPS,
	ENCLOSURES,
	CPU_CORES,
	POSITION,
	CHAINS,
	COLUMNS
};

static const char *const column_names[] = { "workload",	 "arrays",   "iops",   "enclosures",
					    "cpu_cores", "position", "chains", NULL };
static const char *const blanks[] = { "", "-", "na", "n/a", "#n/a", "nan", "null", "none", NULL };

struct row {
	struct strings cells;
	unsigned line;
};

struct sheet {
	struct pool *pool;
	const char *name;
	struct csv_sink sink;
	char decimal_mark; /* 0 while no number has shown it */
	struct row open;
	struct {
		struct row *items;
		size_t count;
	} rows;
	int at[COLUMNS];
};

/* The header is the first line that names the two columns which no title would. */
static const char *find_header(const char *text, unsigned *line)
{
	for (*line = 1; *text && *line <= MOST_TITLE_LINES; ++*line) {
		const size_t length = strcspn(text, "\n");
		char start[512] = "";

		strncat(start, text, MIN_OF(length, sizeof(start) - 1));
		if (strcasestr(start, "workload") && strcasestr(start, "iops") &&
		    strpbrk(start, ",;\t|") && !strchr(start, '{'))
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
		return FAIL_AT(err, sheet->name, sheet->sink.line, "over the limit of %u rows",
			       MOST_ROWS);
	return ok || FAIL_AT(err, sheet->name, sheet->sink.line,
			     "a quote is out of place, or is never closed");
}

static bool map_columns(struct sheet *sheet, struct error *err)
{
	const struct row *header = sheet->rows.items;

	memset(sheet->at, -1, sizeof(sheet->at));
	EACH(cell, header->cells) {
		const struct strings words = strings_split(sheet->pool, *cell, " -_#");
		const int column =
			words_equal(words_lower(pool_strdup(sheet->pool, *cell)), "cpucores")
				? CPU_CORES
				: words_index(column_names, strings_join(sheet->pool, &words, "_"));

		if (column >= 0 && sheet->at[column] >= 0)
			return FAIL_AT(err, sheet->name, header->line,
				       "the column \"%s\" comes twice", column_names[column]);
		if (column >= 0)
			sheet->at[column] = (int)(cell - header->cells.items);
	}
	for (int column = WORKLOAD; column <= IOPS; column++)
		if (sheet->at[column] < 0)
			return FAIL_AT(err, sheet->name, header->line,
				       "the header has no column \"%s\"", column_names[column]);
	return true;
}

static const char *cell_of(const struct sheet *sheet, const struct row *row, enum column column)
{
	return sheet->at[column] >= 0 && (size_t)sheet->at[column] < row->cells.count
		       ? row->cells.items[sheet->at[column]]
		       : "";
}

/* The decimal mark that a number proves, or 0: "1,234" proves nothing. */
static char mark_shown_by(const char *number)
{
	const char *last = NULL;
	const char *first = strpbrk(number, ".,");

	for (const char *mark = first; mark; mark = strpbrk(mark + 1, ".,"))
		last = mark;
	if (!first)
		return 0;
	if (first != last && *first == *last)
		return *last == '.' ? ',' : '.';
	if (first != last || strspn(last + 1, DIGITS) != 3 || last[4] || last - number > 3 ||
	    *number == '0')
		return *last;
	return 0;
}

/* As strtod reads it. Marks that do not set thousands apart are left in, for it to stop at. */
static const char *plain_number(struct pool *pool, const char *number, const char *decimal_mark)
{
	const size_t length = strcspn(number, decimal_mark);
	uint64_t whole;

	if (units_read_grouped(number, length, &whole))
		number = pool_printf(pool, "%" PRIu64 "%s", whole, number + length);
	return words_replace(pool, number, decimal_mark, ".");
}

static bool read_number(const struct sheet *sheet, const struct row *row, enum column column,
			double *value, struct error *err)
{
	const char *cell = cell_of(sheet, row, column);
	char mark = sheet->decimal_mark;
	char *end;

	if (words_index(blanks, cell) >= 0)
		return column > IOPS ||
		       FAIL_AT(err, sheet->name, row->line, "%s is missing", column_names[column]);
	if (mark_shown_by(cell))
		mark = mark_shown_by(cell);
	if (!mark && sheet->sink.delimiter != ',' && strpbrk(cell, ".,"))
		return FAIL_AT(err, sheet->name, row->line,
			       "%s: \"%s\" could have decimals or thousands; save it without a "
			       "thousands mark",
			       column_names[column], cell);

	const char *text = plain_number(sheet->pool, cell, mark == ',' ? "," : ".");

	*value = strtod(text, &end);
	if (*end || text[strspn(text, DIGITS ".eE+-")] || !(*value >= 0 && *value < 1e15))
		return FAIL_AT(err, sheet->name, row->line,
			       "%s: \"%.40s\" is not a number from 0 up", column_names[column],
			       cell);
	if (column != IOPS && column != CPU_CORES &&
	    (*value != floor(*value) || *value > MOST_ARRAYS || (*value < 1 && column != POSITION)))
		return FAIL_AT(err, sheet->name, row->line,
			       "%s: \"%s\" is not a whole number from 1 to %u",
			       column_names[column], cell, MOST_ARRAYS);
	return true;
}

/* Without the apostrophe that keeps a spreadsheet from running it. */
static const char *unguarded(const char *text)
{
	return text + (text[0] == '\'' && text[1] && strchr(POINTS_CSV_FORMULA_STARTS, text[1]));
}

static bool read_row(struct sheet *sheet, const struct row *row, struct point *point,
		     struct error *err)
{
	const char *workload = cell_of(sheet, row, WORKLOAD);
	const char *chains = cell_of(sheet, row, CHAINS);
	double values[CHAINS] = { [ENCLOSURES] = 1, [CPU_CORES] = NAN };

	for (size_t i = sheet->rows.items[0].cells.count; i < row->cells.count; i++)
		if (*row->cells.items[i])
			return FAIL_AT(err, sheet->name, row->line,
				       "has more cells than the header; a number with a comma "
				       "needs quotes");
	if (!*workload)
		return FAIL_AT(err, sheet->name, row->line, "workload is missing");
	for (enum column column = ARRAYS; column < CHAINS; column++)
		if (!read_number(sheet, row, column, &values[column], err))
			return false;
	*point = point_unknown();
	point->workload = unguarded(workload);
	point->load =
		(struct load){ (unsigned)values[ARRAYS], (unsigned)values[ENCLOSURES],
			       (unsigned)values[POSITION], *chains ? unguarded(chains) : NULL };
	point->iops = values[IOPS];
	point->cpu_cores = values[CPU_CORES];
	point->invalid = point->iops > 0 ? NULL : "it did no I/O";
	return load_check(&point->load, err) || FAIL_WITHIN(err, "%s:%u", sheet->name, row->line);
}

/* The header again, a comment, the units under the header, or a total under the last row. */
static bool is_data(const struct sheet *sheet, const struct row *row)
{
	static const char *const totals[] = { "total", "totals",  "grand total",
					      "sum",   "average", NULL };
	const char *iops = cell_of(sheet, row, IOPS);
	const char *workload = cell_of(sheet, row, WORKLOAD);
	const size_t index = (size_t)(row - sheet->rows.items);

	if (words_equal(iops, cell_of(sheet, sheet->rows.items, IOPS)) ||
	    (*row->cells.items[0] == '#' && !*iops))
		return false;
	if (index == 1 && !*workload && !strpbrk(iops, DIGITS))
		return false;
	return index == 1 || index + 1 < sheet->rows.count || words_index(totals, workload) < 0;
}

/* Names that differ in letter case alone are one workload, spelled as it first was. */
static void unify_names(struct pool *pool, struct points *points)
{
	json_t *first = json_owned(pool, json_object());

	EACH(point, *points) {
		const char *key = words_lower(pool_strdup(pool, point->workload));

		if (!json_object_get(first, key))
			json_object_set_new(first, key, json_from_text(point->workload));
		point->workload = json_string_value(json_object_get(first, key));
	}
}

bool points_csv_read(struct pool *pool, const char *name, const char *text, struct points *points,
		     struct error *err)
{
	struct sheet sheet = { .pool = pool, .name = name, .sink = { end_cell, end_row, &sheet } };
	const char *header = find_header(text, &sheet.sink.line);

	if (!header)
		return FAIL_AT(err, name, 0,
			       "has no header such as workload,arrays,enclosures,iops,cpu_cores");
	sheet.sink.delimiter = *strpbrk(header, ",;\t|");
	if (!split_rows(&sheet, header, err) || !sheet.rows.count || !map_columns(&sheet, err))
		return false;
	EACH(row, sheet.rows)
		for (enum column column = ARRAYS; column <= CPU_CORES && !sheet.decimal_mark;
		     column++)
			sheet.decimal_mark = mark_shown_by(cell_of(&sheet, row, column));
	EACH(row, sheet.rows)
		if (is_data(&sheet, row) && !read_row(&sheet, row, APPEND(pool, *points), err))
			return false;
	unify_names(pool, points);
	return points->count || FAIL_AT(err, name, 0, "has a header, and no rows");
}
