/* What `discover`, `init` and `check` share: reading this machine, or a captured one. */
#ifndef RIGFIT_CLI_MEASURE_MACHINE_INPUT_H
#define RIGFIT_CLI_MEASURE_MACHINE_INPUT_H

#include "cli/command.h"
#include "collectors/sysroot.h"
#include "model/data/machine.h"

extern const struct flag inspecting_flags[];

/* `root->touched` may be set by the caller. */
bool inspecting_machine(const struct call *call, struct sysroot *root, bool with_uses,
			struct machine *machine, struct error *err);

#endif
