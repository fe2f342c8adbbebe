/* Whether the arrays are fit to be measured: no md array syncing or degraded, no disk gone. */
#ifndef RIGFIT_HARNESS_DISKS_HEALTH_H
#define RIGFIT_HARNESS_DISKS_HEALTH_H

#include "base/error.h"
#include "harness/state/array.h"
#include "harness/state/progress.h"

/* Waits while any of the arrays syncs. Fails if one is degraded or has lost a disk. */
bool health_wait(const struct arrays *arrays, const struct progress *progress, struct error *err);

/* Why a point that is being taken now would be wrong; NULL if all is well. */
const char *health_fault(struct pool *pool, const struct arrays *arrays);

/* The same by /proc/mdstat alone, which is read only if `seen` is empty. */
const char *health_md_fault(struct pool *pool, const struct arrays *arrays,
			    const struct md_arrays *seen);

#endif
