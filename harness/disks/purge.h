/* Returns devices to a known state: every block discarded, or zeroed. */
#ifndef RIGFIT_HARNESS_DISKS_PURGE_H
#define RIGFIT_HARNESS_DISKS_PURGE_H

#include "base/error.h"
#include "harness/disks/claim.h"
#include "harness/state/progress.h"

/* Purges the devices of all these arrays at once, `how` the recipe asks. They must be claimed. */
bool purge_arrays(struct pool *pool, const char *how, const struct progress *progress,
		  const struct array_refs *arrays, struct error *err);

#endif
