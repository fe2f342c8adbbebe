/* What `run` and `profile` share: their flags, the dry run and the sweep. */
#ifndef RIGFIT_CLI_MEASURE_RUN_CALL_H
#define RIGFIT_CLI_MEASURE_RUN_CALL_H

#include "cli/command.h"
#include "harness/run.h"

extern const struct flag measuring_flags[];

/* Runs the recipe that the call names. A dry run, or one that pauses, is printed here. */
bool measuring_run(struct call *call, struct run *run, struct error *err);

#endif
