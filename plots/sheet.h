/* A table of text that both the terminal and a page can show. */
#ifndef RIGFIT_PLOTS_SHEET_H
#define RIGFIT_PLOTS_SHEET_H

#include "base/lists.h"

struct sheet {
	struct pool *pool;
	const char *columns;  /* "l" or "r" for each */
	struct strings cells; /* row by row; the first row has the headings */
};

/* The headings follow, one for each column. */
struct sheet sheet_start(struct pool *pool, const char *columns, ...);
void sheet_row(struct sheet *sheet, ...);

/* For a sheet whose width is not known beforehand, which starts as { pool, columns }. */
void sheet_cell(struct sheet *sheet, const char *text);

/* Without the columns in which every cell is empty, or "unknown". */
struct sheet sheet_prune(const struct sheet *sheet);

#endif
