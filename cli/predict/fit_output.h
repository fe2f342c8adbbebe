/* What `fit` and `profile` share: the choice of model, and the profile as people read it. */
#ifndef RIGFIT_CLI_PREDICT_FIT_OUTPUT_H
#define RIGFIT_CLI_PREDICT_FIT_OUTPUT_H

#include "cli/command.h"
#include "model/fit/profile.h"

extern const struct flag fitting_flags[];

bool fitting_family(const struct call *call, enum model_family *family, struct error *err);

/* As JSON or as a table, with its caveats on stderr. */
void fitting_print(const struct call *call, const struct profile *profile);

#endif
