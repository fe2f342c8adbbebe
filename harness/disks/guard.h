/* Decides whether rigfit may touch a device, and keeps others off it from then on. */
#ifndef RIGFIT_HARNESS_DISKS_GUARD_H
#define RIGFIT_HARNESS_DISKS_GUARD_H

#include "base/error.h"
#include "harness/disks/claim.h"
#include "harness/state/progress.h"
#include "harness/state/task.h"

/*
 * Checks every device of the surveyed enclosures, and writes to none. Fails with every refusal,
 * those of the survey included. On success the devices are locked and claimed.
 */
bool guard_devices(struct claim *claim, const struct task *task, struct progress *progress,
		   struct error *err);

/* Fails if the recipe would write to a host without the user's word for that. */
bool guard_hosts(const struct task *task, struct error *err);

/* Fails if somebody has put one of our md arrays to use since we made it. */
bool guard_own_array(struct pool *pool, const char *md_name, struct error *err);

#endif
