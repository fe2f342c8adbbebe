/* Takes the probes of one stage, and stores each. */
#ifndef RIGFIT_HARNESS_PROBING_H
#define RIGFIT_HARNESS_PROBING_H

#include "harness/run.h"

/* A probe that fails is stored as invalid, and is no failure of the run. */
bool probing_take(struct run *run, struct error *err);

/* The same for the latency probes of the workloads whose turn comes before this one. */
bool probing_take_latency(struct run *run, unsigned turn, struct error *err);

#endif
