/* A call of `run` or `profile`: its flags, and the sweep that they ask for. */
#ifndef RIGFIT_CLI_MEASURE_RUN_CALL_H
#define RIGFIT_CLI_MEASURE_RUN_CALL_H

#include "cli/command.h"
#include "harness/run.h"

extern const struct flag run_call_flags[];

/* Runs the recipe that the call names. A dry run, or one that pauses, is printed here. */
bool run_call_sweep(struct call *call, struct run *run, struct error *err);

#endif
