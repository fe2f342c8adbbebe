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
	const struct arrays *arrays; /* the job's */
	void *context;
	void (*tick)(void *context, double live_iops); /* optional */
	double tick_s;
};

/* Fails if fio is missing or does not answer. */
bool fio_check_program(struct pool *pool, struct error *err);

/*
 * Has fio set up every workload on /dev/null, without I/O. The error names the recipe's line
 * that fio rejects.
 */
bool fio_check_workloads(const struct run *run, struct error *err);

/* Runs the job to its end. When fio fails, `output` still has its report if it wrote one. */
bool fio_run(struct pool *pool, const struct fio_call *call, struct fio_output *output,
	     struct error *err);

#endif
