/* Returns devices to a known state: every block discarded, or zeroed. */
#ifndef RIGFIT_HARNESS_DISKS_PURGE_H
#define RIGFIT_HARNESS_DISKS_PURGE_H

#include "harness/run.h"

/* Purges the devices of all these arrays at once, as the recipe asks. They must be claimed. */
bool purge_arrays(struct run *run, const struct array_refs *arrays, struct error *err);

#endif
