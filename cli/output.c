/* Prints every table, JSON document and warning. */
#include "cli/output.h"

#include <libsmartcols/libsmartcols.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

struct table {
	struct libscols_table *columns;
	size_t width;
};

static void release(void *columns)
{
	scols_unref_table(columns);
}

struct table *table_start(struct pool *pool, const char *columns, ...)
{
	struct table *table = pool_alloc(pool, 1, sizeof(*table));
	va_list headings;

	table->columns = scols_new_table();
	table->width = strlen(columns);
	pool_defer(pool, release, table->columns);
	scols_table_set_column_separator(table->columns, "  ");
	/* A narrow terminal wraps a long line; it must not lose a column. */
	scols_table_set_termforce(table->columns, SCOLS_TERMFORCE_NEVER);
	va_start(headings, columns);
	for (const char *column = columns; *column; column++)
		scols_table_new_column(table->columns, va_arg(headings, const char *), 0,
				       *column == 'r'	? SCOLS_FL_RIGHT
				       : *column == 't' ? SCOLS_FL_TREE
							: 0);
	va_end(headings);
	return table;
}

static struct table_line *add_line(struct table *table, struct table_line *parent, va_list cells)
{
	struct libscols_line *line =
		scols_table_new_line(table->columns, (struct libscols_line *)parent);

	for (size_t i = 0; i < table->width; i++)
		scols_line_set_data(line, i, va_arg(cells, const char *));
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

void output_json(struct pool *pool, const json_t *document)
{
	fputs(json_print(pool, document), stdout);
}

void output_warning(const char *text)
{
	struct pool pool = { 0 };

	fflush(stdout);
	fprintf(stderr, "warning: %s\n", text_printable(&pool, text));
	pool_free(&pool);
}

void output_warnings(const struct strings *texts)
{
	EACH(text, *texts)
		output_warning(*text);
}
