/* Trace workloads: fio replays a checked copy of the user's trace that fits the arrays. */
#ifndef RIGFIT_HARNESS_FIO_REPLAY_H
#define RIGFIT_HARNESS_FIO_REPLAY_H

#include "base/error.h"
#include "harness/state/progress.h"
#include "harness/state/task.h"
#include "model/trace/request.h"

/* What one reading of a workload's trace has shown. */
struct replay {
	const struct workload *workload;
	const struct setting *trace;
	struct trace_facts facts;
	uint64_t *bases;   /* where each volume starts, once they lie end to end */
	uint64_t low_bits; /* set in any request's offset or size, below 4 KiB */
	struct request *batch;
	size_t whole; /* the trace's length, if the batch holds all of it */
};

struct replays {
	struct replay *items;
	size_t count;
};

/* Reads each workload's trace to its end, so that a bad line is found before any I/O. */
bool replays_read(struct pool *pool, const struct recipe *recipe, struct replays *replays,
		  struct error *err);

/* Whether the workload has a trace that writes or trims. */
bool replays_write_with(const struct replays *replays, const struct workload *workload);

/* Notes a request that is larger than the smallest array. */
void replays_check(const struct replays *replays, const struct recipe *recipe, uint64_t array_bytes,
		   struct faults *faults);

/*
 * Writes each trace into the results folder: aimed at one file, folded into the smallest array,
 * and repeated if it is too short for a point.
 */
bool replays_prepare(const struct replays *replays, const struct task *task, uint64_t array_bytes,
		     struct progress *progress, struct error *err);

/* The workload as fio gets it. `up` leads from fio's folder to the results folder. */
struct workload replay_workload(struct pool *pool, const struct workload *workload, const char *up);

#endif
