/* Writes fio job files. */
#ifndef RIGFIT_HARNESS_FIO_JOB_H
#define RIGFIT_HARNESS_FIO_JOB_H

#include "base/error.h"
#include "harness/state/array.h"

#define JOB_FILE "job.fio"
#define JOB_IOPS_LOG "fio_iops.log"

struct job {
	const struct workload *workload;
	struct arrays arrays;
	struct settings control; /* rigfit's own options: timing, logs and reporting */
};

/* The value that fio will be given: the workload's, rigfit's default, or else `fallback`. */
const char *job_option(const struct workload *workload, const char *key, const char *fallback);

/* The options of a measured point. */
struct settings job_point_control(struct pool *pool, const struct recipe *recipe, unsigned repeat);

/* In place of JOB_FILE, for the Nth of arrays_hosts(). */
const char *job_host_file(struct pool *pool, size_t index);

/*
 * Writes JOB_FILE in `directory`, where fio must then run. An array whose path fio would not take
 * as text is reached through a link that is made there.
 */
bool job_write(struct pool *pool, const struct job *job, const char *directory, struct error *err);

#endif
