/* Trace workloads: fio replays a checked copy of the user's trace that fits the arrays. */
#ifndef RIGFIT_HARNESS_FIO_REPLAY_H
#define RIGFIT_HARNESS_FIO_REPLAY_H

#include "harness/run.h"

/*
 * Reads the workload's trace, if it has one, to its end, so that a bad line is found before any
 * I/O. Sets `writes` if the trace does.
 */
bool replay_check(const struct run *run, const struct workload *workload, bool *writes,
		  struct error *err);

/*
 * Writes each trace into the results folder: aimed at one file, folded into the smallest array,
 * and repeated if it is too short for a point.
 */
bool replay_prepare(struct run *run, struct error *err);

/* The workload as fio gets it. `up` leads from fio's folder to the results folder. */
struct workload replay_workload(struct pool *pool, const struct workload *workload, const char *up);

#endif
