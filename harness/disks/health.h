/* Whether the arrays are fit to be measured: no md array syncing or degraded, no disk gone. */
#ifndef RIGFIT_HARNESS_DISKS_HEALTH_H
#define RIGFIT_HARNESS_DISKS_HEALTH_H

#include "harness/run.h"

/* Waits while any array in use syncs. Fails if one is degraded or has lost a disk. */
bool health_wait(struct run *run, struct error *err);

/*
 * Why a point that is being taken now would be wrong; NULL if all is well. The quick check reads
 * /proc/mdstat alone.
 */
const char *health_fault(struct pool *pool, const struct run *run, bool quick);

#endif
