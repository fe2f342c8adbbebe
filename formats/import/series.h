/* Runs with the same jobs in all, over more and more files, are one workload. */
#ifndef RIGFIT_FORMATS_IMPORT_SERIES_H
#define RIGFIT_FORMATS_IMPORT_SERIES_H

#include "model/data/results.h"

/*
 * Joins the workloads that are such a series, as "randread-4k-d32-t10" for ten jobs in all, which
 * answers to their names too. One that is a series by its jobs for each array stays as it is.
 */
void series_join(struct pool *pool, struct results *results, struct strings *notes);

/* Numbers the points of each workload and load from 1. */
void series_count_repeats(struct pool *pool, struct results *results);

#endif
