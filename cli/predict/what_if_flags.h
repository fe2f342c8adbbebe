/* The flags that ask what another host, or other ceilings, would give. */
#ifndef RIGFIT_CLI_PREDICT_WHAT_IF_FLAGS_H
#define RIGFIT_CLI_PREDICT_WHAT_IF_FLAGS_H

#include "cli/command.h"
#include "model/predict/what_if.h"

extern const struct flag what_if_flags[];

/* Reads those and --model. */
bool what_if_flags_read(const struct call *call, struct what_if *what_if, struct error *err);

/* And applies them to the profile. */
bool what_if_flags_apply(const struct call *call, struct profile *profile, struct error *err);

#endif
