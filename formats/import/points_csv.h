/* Points as CSV: workload,arrays,enclosures,iops,cpu_cores, and optionally position and chains. */
#ifndef RIGFIT_FORMATS_IMPORT_POINTS_CSV_H
#define RIGFIT_FORMATS_IMPORT_POINTS_CSV_H

#include "base/error.h"
#include "model/data/results.h"

/* Whether one of the first lines is such a header. */
bool points_csv_detect(const char *text);

/* Takes the forms that spreadsheets save. A bad row fails the file, with its line. */
bool points_csv_read(struct pool *pool, const char *name, const char *text, struct points *points,
		     struct error *err);

/* The valid points. A name that a spreadsheet would run as a formula gets an apostrophe first. */
const char *points_csv_write(struct pool *pool, const struct points *points);

#endif
