/* Keeps an array from looking like somebody's data, through old labels or by chance. */
#ifndef RIGFIT_HARNESS_DISKS_LABELS_H
#define RIGFIT_HARNESS_DISKS_LABELS_H

#include "base/error.h"
#include "harness/disks/claim.h"

/*
 * Before an md array is made on a claimed disk: zeroes the ends of what will be its data area.
 * mdadm leaves them alone, and udev would start an old volume that showed through.
 */
bool labels_clear_member(struct device *device, uint64_t chunk_bytes, struct error *err);

/*
 * For an array that this run has checked, holds, and may write to. Removes every signature, and
 * random data that the kernel would take for an Atari partition table. `claim` is -1 for a file.
 */
bool labels_clear_array(const char *path, int claim, struct error *err);

#endif
