/* A point's rates from the requests that fio counted, rather than from the rates that it printed.
 */
#ifndef RIGFIT_FORMATS_FIO_COUNTS_H
#define RIGFIT_FORMATS_FIO_COUNTS_H

#include "formats/fio_output.h"
#include "model/data/workload.h"

/* With more of its requests cut short or dropped, a point is invalid. */
#define FIO_MOST_LOST_SHARE 0.05

/* How rigfit had fio run. */
struct fio_timing {
	const struct workload *workload;
	double ramp_s;
	double runtime_s;
};

/* As fio_output_measure(), for the rows of so many arrays. */
void fio_counts_measure(const json_t *jobs, const struct fio_timing *timing, unsigned arrays,
			struct point *point);

/* All that it read and wrote. */
double fio_counts_bytes(const json_t *jobs);

/* How the report contradicts itself; NULL if it does not. */
const char *fio_counts_fault(struct pool *pool, const json_t *jobs, const struct fio_timing *timing,
			     unsigned arrays);

/*
 * The syncs that a row counted in place of short requests. Up to 3.42, fio counts fdatasync and
 * sync_file_range past the end of its table, which is where the short reads and writes are.
 */
double fio_counts_stray_syncs(const json_t *job);

/* A row's short and dropped requests. */
double fio_counts_lost(const json_t *job);

/* What its shares of queue depths exceed 100% by, which is its syncs for each request; or 0. */
double fio_counts_sync_share(const json_t *job);

#endif
