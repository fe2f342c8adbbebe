/* The flags about failures and wear that `grid` and `explore` share. */
#ifndef RIGFIT_CLI_PROTECT_HAZARD_FLAGS_H
#define RIGFIT_CLI_PROTECT_HAZARD_FLAGS_H

#include "cli/command.h"
#include "model/grid/lifetime.h"

extern const struct flag hazard_flags[];

/* `hazards` comes with its defaults. `cycles` is NaN unless it was given. */
bool hazard_flags_read(const struct call *call, struct hazards *hazards, double *cycles,
		       struct error *err);

#endif
