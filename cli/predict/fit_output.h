/* A profile as people read it. */
#ifndef RIGFIT_CLI_PREDICT_FIT_OUTPUT_H
#define RIGFIT_CLI_PREDICT_FIT_OUTPUT_H

#include "cli/command.h"
#include "model/fit/profile.h"

/* As JSON or as a table, with its caveats on stderr. */
void fit_output_print(const struct call *call, const struct profile *profile);

#endif
