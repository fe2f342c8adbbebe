/* One row of a table of points. */
#ifndef RIGFIT_FORMATS_CSV_ROW_H
#define RIGFIT_FORMATS_CSV_ROW_H

#include "formats/csv/columns.h"
#include "model/data/results.h"

/* A spreadsheet runs a cell that starts with one of these, so it is written after an apostrophe. */
#define CSV_FORMULA_STARTS "=+-@\t'"

/* What a row's own figures show of its requests. NaN if nothing. */
struct csv_range {
	double likely;
	double low;
	double high;
};

struct csv_row {
	unsigned line;
	struct point point;
	bool has_repeat;
	struct workload workload; /* as far as the columns of an export give it */
	double stated[CSV_AXES];  /* NaN if blank */
	const char *pattern;
	const char *sizes; /* a `bs` of several, such as "4k,64k" */
	struct csv_range shown[ROLE_SIZE + 1];
};

struct csv_rows {
	struct csv_row *items;
	size_t count;
};

/* What the rows of a file share. */
struct csv_table {
	struct pool *pool; /* of all that is read */
	const char *name;
	struct csv_columns columns;
	char decimal_mark;  /* 0 if it is in doubt */
	bool shows_percent; /* a read_percent is over 1, so none is a fraction */
	json_t *rig;	    /* what the rows say of it */
	struct strings *warnings;
};

/* Refuses cells that are unclear, or contradict each other. The caller adds the place. */
bool csv_row_read(struct csv_table *table, const struct strings *cells, struct csv_row *row,
		  struct error *err);

enum csv_verdict {
	CELL_SOUND,
	CELL_AMBIGUOUS,
	CELL_BAD,
};

/* Reads one cell, and keeps nothing but the error. */
enum csv_verdict csv_row_try_cell(const struct csv_table *table, const struct csv_column *column,
				  const char *cell, struct error *err);

#endif
