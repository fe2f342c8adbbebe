/* Writes the valid points as CSV that can be imported again. */
#ifndef RIGFIT_FORMATS_CSV_POINTS_EXPORT_H
#define RIGFIT_FORMATS_CSV_POINTS_EXPORT_H

#include "model/data/results.h"

const char *points_csv_write(struct pool *pool, const struct points *points);

/*
 * With every key that results.json has for a point; "read_latency_us.p99" is one of an object. Then
 * come its workload's options, and what a fit uses of the rig.
 */
const char *points_csv_write_all(struct pool *pool, const struct results *results);

#endif
