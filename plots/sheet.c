/* A table of text that both the terminal and a page can show. */
#include "plots/sheet.h"

#include <string.h>

#include "base/words.h"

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

struct sheet sheet_prune(const struct sheet *sheet)
{
	const size_t width = strlen(sheet->columns);
	bool *is_kept = pool_alloc(sheet->pool, width, sizeof(*is_kept));
	char *columns = pool_alloc(sheet->pool, width + 1, 1);
	struct sheet pruned = { sheet->pool, columns, { 0 } };

	for (size_t i = width; width && i < sheet->cells.count; i++)
		is_kept[i % width] =
			is_kept[i % width] ||
			(*sheet->cells.items[i] && !words_equal(sheet->cells.items[i], "unknown"));
	for (size_t i = 0; width && i < sheet->cells.count; i++) {
		if (is_kept[i % width] && i < width)
			*columns++ = sheet->columns[i];
		if (is_kept[i % width])
			sheet_cell(&pruned, sheet->cells.items[i]);
	}
	return *pruned.columns ? pruned : *sheet;
}
