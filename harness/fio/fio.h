/* Drives the fio program. */
#ifndef RIGFIT_HARNESS_FIO_FIO_H
#define RIGFIT_HARNESS_FIO_FIO_H

#include "formats/fio_output.h"
#include "harness/fio/job.h"

#define FIO_REPORT_FILE "fio.json"
#define FIO_CONSOLE_FILE "fio.txt"

struct fio_call {
	const char *directory; /* holds the job file, and gets fio's output */
	double timeout_s;
	double stall_s; /* how long fio may go without any I/O; 0: no limit */
	bool read_only;
	bool with_histogram;
	const struct arrays *arrays; /* the job's */
	void *context;
	void (*tick)(void *context, double live_iops); /* optional */
	double tick_s;
};

/* Such as "3.33". Fails if fio is missing or does not answer. */
bool fio_ask_version(struct pool *pool, const char **version, struct error *err);

/*
 * Runs the job to its end, and removes its links. When fio fails, `output` still has its report if
 * it wrote one.
 */
bool fio_run(struct pool *pool, const struct fio_call *call, struct fio_output *output,
	     struct error *err);

/* The same, once it has made the folder and written the job there. */
bool fio_run_job(struct pool *pool, const struct job *job, struct fio_call call,
		 struct fio_output *output, struct error *err);

/* Whether this release, such as "3.33-12-gabcdef", is 3.`minor` or later. */
bool fio_is_at_least(const char *version, unsigned minor);

#endif
