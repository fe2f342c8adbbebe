/* A table of text that both the terminal and a page can show. */
#include "plots/sheet.h"

void sheet_cell(struct sheet *sheet, const char *text)
{
	*APPEND(sheet->pool, sheet->cells) = text;
}

static void add_row(struct sheet *sheet, va_list cells)
{
	for (const char *column = sheet->columns; *column; column++)
		sheet_cell(sheet, va_arg(cells, const char *));
}

struct sheet sheet_start(struct pool *pool, const char *columns, ...)
{
	struct sheet sheet = { pool, columns, { 0 } };
	va_list headings;

	va_start(headings, columns);
	add_row(&sheet, headings);
	va_end(headings);
	return sheet;
}

void sheet_row(struct sheet *sheet, ...)
{
	va_list cells;

	va_start(cells, sheet);
	add_row(sheet, cells);
	va_end(cells);
}
