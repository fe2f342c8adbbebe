/* Decides whether rigfit may touch a device, and keeps others off it from then on. */
#ifndef RIGFIT_HARNESS_DISKS_GUARD_H
#define RIGFIT_HARNESS_DISKS_GUARD_H

#include "harness/run.h"

/*
 * Checks every device of the surveyed enclosures, and writes to none. Fails with every refusal,
 * those of the survey included. On success the devices are locked and claimed.
 */
bool guard_devices(struct run *run, struct error *err);

/* Keeps other runs off the disk until the locks are released. False if one has it. */
bool guard_lock(struct run *run, const char *key);

/* Opens a block device exclusively, so that nothing can mount it; -1 with errno on failure. */
int guard_claim(const char *path);
void guard_release(int *claim);

/* Gives up every lock and claim. */
void guard_release_all(struct run *run);

/* Fails if somebody has put one of our md arrays to use since we made it. */
bool guard_own_array(struct pool *pool, const char *md_name, struct error *err);

#endif
