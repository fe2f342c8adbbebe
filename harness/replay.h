/* Trace workloads: fio replays a checked copy of the user's iolog that fits the arrays. */
#ifndef RIGFIT_HARNESS_REPLAY_H
#define RIGFIT_HARNESS_REPLAY_H

#include "harness/run.h"

/* Reads each trace to its end, so that a bad line is found before any I/O. */
bool replay_check(const struct run *run, struct error *err);

/*
 * Writes each trace into the results folder: aimed at one file, folded into the smallest array,
 * and repeated if it is too short for a point.
 */
bool replay_prepare(struct run *run, struct error *err);

/* The workload as fio gets it, in a point's folder. */
struct workload replay_workload(struct pool *pool, const struct workload *workload);

#endif
