/* Writes fio job files. */
#ifndef RIGFIT_HARNESS_FIO_JOB_H
#define RIGFIT_HARNESS_FIO_JOB_H

#include "base/error.h"
#include "harness/state/array.h"

#define JOB_IOPS_LOG "fio_iops.log"

struct job {
	const struct workload *workload;
	struct arrays arrays;
	struct settings control; /* rigfit's own options: timing, logs and reporting */
	struct settings *own;	 /* further ones for each array; may be NULL */
};

void job_set_times(struct pool *pool, struct settings *options, double ramp_s, double runtime_s);

/* The options of a measurement. */
struct settings job_timed_control(struct pool *pool, const struct recipe *recipe, double ramp_s,
				  double runtime_s);

/* In place of JOB_FILE, for the Nth of arrays_hosts(). */
const char *job_host_file(struct pool *pool, size_t index);

/*
 * Writes JOB_FILE in `directory`, where fio must then run. A file of the user's, and an array whose
 * path fio would not take as text, is reached through a link that is made there, and that
 * fio_run() removes.
 */
bool job_write(struct pool *pool, const struct job *job, const char *directory, struct error *err);

#endif
