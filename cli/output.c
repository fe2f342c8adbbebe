/* Prints every table, JSON document and warning. */
#include "cli/output.h"

#include <ctype.h>
#include <libsmartcols/libsmartcols.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "base/words.h"

struct table {
	struct pool *pool;
	struct libscols_table *columns;
	size_t width;
};

static void release(void *columns)
{
	scols_unref_table(columns);
}

static struct table *new_table(struct pool *pool)
{
	struct table *table = pool_alloc(pool, 1, sizeof(*table));

	table->pool = pool;
	table->columns = pool_or_end(scols_new_table());
	pool_defer(pool, release, table->columns);
	scols_table_set_column_separator(table->columns, "  ");
	/* A narrow terminal wraps a long line; it must not lose a column. */
	scols_table_set_termforce(table->columns, SCOLS_TERMFORCE_NEVER);
	return table;
}

static void add_column(struct table *table, char kind, const char *heading)
{
	scols_table_new_column(table->columns, heading, 0,
			       kind == 'r'   ? SCOLS_FL_RIGHT
			       : kind == 't' ? SCOLS_FL_TREE
					     : 0);
	table->width++;
}

struct table *table_start(struct pool *pool, const char *columns, ...)
{
	struct table *table = new_table(pool);
	va_list headings;

	va_start(headings, columns);
	for (const char *column = columns; *column; column++)
		add_column(table, *column, va_arg(headings, const char *));
	va_end(headings);
	return table;
}

/* The library would spell a control character in its own way, and not as the lines around it do. */
static void set_cell(const struct table *table, struct libscols_line *line, size_t column,
		     const char *text)
{
	scols_line_set_data(line, column, text ? text_printable(table->pool, text) : NULL);
}

static struct table_line *add_line(struct table *table, struct table_line *parent, va_list cells)
{
	struct libscols_line *line =
		scols_table_new_line(table->columns, (struct libscols_line *)parent);

	for (size_t i = 0; i < table->width; i++)
		set_cell(table, line, i, va_arg(cells, const char *));
	return (struct table_line *)line;
}

void table_row(struct table *table, ...)
{
	va_list cells;

	va_start(cells, table);
	add_line(table, NULL, cells);
	va_end(cells);
}

struct table_line *table_branch(struct table *table, struct table_line *parent, ...)
{
	va_list cells;

	va_start(cells, parent);
	struct table_line *line = add_line(table, parent, cells);
	va_end(cells);
	return line;
}

void table_print(const struct table *table)
{
	scols_print_table(table->columns);
}

void output_sheet(struct pool *pool, const struct sheet *sheet)
{
	const size_t width = strlen(sheet->columns);
	struct table *table = new_table(pool);
	struct libscols_line *line = NULL;

	for (size_t i = 0; i < width; i++) {
		char *heading = pool_strdup(pool, sheet->cells.items[i]);

		for (char *letter = heading; *letter; letter++)
			*letter = (char)toupper((unsigned char)*letter);
		add_column(table, sheet->columns[i], heading);
	}
	for (size_t i = width; width && i < sheet->cells.count; i++) {
		line = i % width ? line : scols_table_new_line(table->columns, NULL);
		set_cell(table, line, i % width, sheet->cells.items[i]);
	}
	if (line)
		table_print(table);
}

void output_json(struct pool *pool, const json_t *document)
{
	fputs(json_print(pool, document), stdout);
}

bool output_is_terminal(void)
{
	return isatty(STDERR_FILENO) && !words_equal(getenv("TERM"), "dumb");
}

/* `colour` is an ANSI code. See no-color.org. */
static void complain(const char *label, int colour, const char *text)
{
	const char *no_colour = getenv("NO_COLOR");
	struct pool pool = { 0 };

	fflush(stdout);
	if (output_is_terminal() && !(no_colour && *no_colour))
		label = pool_printf(&pool, "\033[1;%dm%s\033[0m", colour, label);
	fprintf(stderr, "%s %s\n", label, text_printable(&pool, text));
	pool_free(&pool);
}

void output_error(const char *text)
{
	complain("rigfit:", 31, text);
}

void output_note(const char *text)
{
	complain("note:", 36, text);
}

void output_warning(const char *text)
{
	complain("warning:", 33, text);
}

void output_warnings(const struct strings *texts)
{
	EACH(text, *texts)
		output_warning(*text);
}

void output_assumptions(const struct strings *texts)
{
	EACH(text, *texts)
		printf("Assumed: %s.\n", *text);
}
