/* The machine that a command reads: this one, or a captured one. */
#ifndef RIGFIT_CLI_MEASURE_MACHINE_INPUT_H
#define RIGFIT_CLI_MEASURE_MACHINE_INPUT_H

#include "cli/command.h"
#include "collectors/sysroot.h"
#include "model/data/machine.h"

extern const struct flag machine_input_flags[];

/* `root->touched` may be set by the caller. */
bool machine_input_read(const struct call *call, struct sysroot *root, bool with_uses,
			struct machine *machine, struct error *err);

#endif
