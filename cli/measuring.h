/* What `run` and `profile` share: their flags, the dry run and the sweep. */
#ifndef RIGFIT_CLI_MEASURING_H
#define RIGFIT_CLI_MEASURING_H

#include "cli/command.h"
#include "harness/run.h"

#define MEASURING_FLAGS                                                                            \
	{ "output", 'o', "DIR", .help = "the results folder (default: results/NAME of the rig)" }, \
	{                                                                                          \
		"dry-run", 0, NULL, .help = "check the recipe, and print each point and its time"  \
	}

/* Runs the recipe that the call names or, with --dry-run, prints its plan. */
bool measuring_run(struct call *call, struct run *run, struct error *err);

#endif
