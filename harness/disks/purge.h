/* Returns devices to a known state: every block discarded, or zeroed. */
#ifndef RIGFIT_HARNESS_DISKS_PURGE_H
#define RIGFIT_HARNESS_DISKS_PURGE_H

#include "harness/disks/kind.h"

/*
 * Purges the devices of all these arrays at once, as the recipe asks. They must be claimed. It
 * stores how far it has come, and carries on from there.
 */
bool purge_arrays(const struct build *b, const struct array_refs *arrays, struct error *err);

#endif
