/* Gives a job offsets that no job before it has had. */
#ifndef RIGFIT_HARNESS_FIO_FRESH_H
#define RIGFIT_HARNESS_FIO_FRESH_H

#include "harness/fio/job.h"

/*
 * Draws the job's seed. An SSD that is rewritten in the same order never collects garbage, and a
 * cache remembers reads.
 */
bool fresh_seed(struct pool *pool, struct job *job, struct error *err);

/* And, if the job is sequential, a place on the array for each of its threads. */
bool fresh_offsets(struct pool *pool, struct job *job, struct error *err);

#endif
