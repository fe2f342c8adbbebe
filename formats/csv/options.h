/* The fio options that the rows of one workload's name stand for. */
#ifndef RIGFIT_FORMATS_CSV_OPTIONS_H
#define RIGFIT_FORMATS_CSV_OPTIONS_H

#include "formats/csv/row.h"

/* The rows that share a name, in the file's order. */
struct csv_namesakes {
	struct csv_row **items;
	size_t count;
};

/*
 * Completes each row's `workload.options`, from its columns or else from its figures. They stay
 * empty if nothing describes the workload. Fails with the file and line.
 */
bool csv_options_settle(const struct csv_table *table, const struct csv_namesakes *rows,
			struct error *err);

#endif
