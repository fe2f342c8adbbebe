/* The flag that chooses a family of models. */
#ifndef RIGFIT_CLI_PREDICT_MODEL_FLAG_H
#define RIGFIT_CLI_PREDICT_MODEL_FLAG_H

#include "cli/command.h"
#include "model/fit/profile.h"

extern const struct flag model_flags[];

bool model_flag_read(const struct call *call, enum model_family *family, struct error *err);

#endif
