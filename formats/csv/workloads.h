/* Sorts a table's rows into workloads, so that unlike rows are never taken for repeats. */
#ifndef RIGFIT_FORMATS_CSV_WORKLOADS_H
#define RIGFIT_FORMATS_CSV_WORKLOADS_H

#include "formats/csv/row.h"

/*
 * Gives each row's point the name of its workload. `known` are those that the rows are to join;
 * `workloads` gets the new ones, and those of `known` of which the rows tell more.
 */
bool csv_workloads_sort(const struct csv_table *table, const struct csv_rows *rows,
			const struct workloads *known, struct workloads *workloads,
			struct error *err);

#endif
