/* Points as CSV: workload,arrays,enclosures,iops,cpu_cores, and optionally position and chains. */
#ifndef RIGFIT_FORMATS_IMPORT_POINTS_CSV_H
#define RIGFIT_FORMATS_IMPORT_POINTS_CSV_H

#include "base/error.h"
#include "model/data/results.h"

/* A spreadsheet runs a cell that starts with one of these, so it is written after an apostrophe. */
#define POINTS_CSV_FORMULA_STARTS "=+-@\t'"

/* Whether one of the first lines is such a header. */
bool points_csv_detect(const char *text);

/* Takes the forms that spreadsheets save. A bad row fails the file, with its line. */
bool points_csv_read(struct pool *pool, const char *name, const char *text, struct points *points,
		     struct error *err);

#endif
