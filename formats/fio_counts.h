/* A point's rates from the requests that fio counted, rather than from the rates that it printed.
 */
#ifndef RIGFIT_FORMATS_FIO_COUNTS_H
#define RIGFIT_FORMATS_FIO_COUNTS_H

#include "formats/fio_output.h"
#include "model/data/workload.h"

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

#endif
