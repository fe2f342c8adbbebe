/* Takes the probes of one stage, and stores each. fio runs them with --readonly. */
#ifndef RIGFIT_HARNESS_PROBING_H
#define RIGFIT_HARNESS_PROBING_H

#include "harness/run.h"

/* A probe that fails is stored as invalid, and is no failure of the run. */
bool probing_take(struct run *run, struct error *err);

#endif
