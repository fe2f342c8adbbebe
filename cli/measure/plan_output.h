/* What a run is going to do, and the manual step that it waits for. */
#ifndef RIGFIT_CLI_MEASURE_PLAN_OUTPUT_H
#define RIGFIT_CLI_MEASURE_PLAN_OUTPUT_H

#include "cli/command.h"
#include "harness/run.h"

void plan_output_print(const struct call *call, const struct run *run);
void plan_output_pause(const struct call *call, const struct run *run);

#endif
