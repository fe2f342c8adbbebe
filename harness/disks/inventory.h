/* Ties a run to the machine's inventory: its fingerprint, its cabling and its NUMA nodes. */
#ifndef RIGFIT_HARNESS_DISKS_INVENTORY_H
#define RIGFIT_HARNESS_DISKS_INVENTORY_H

#include "harness/disks/claim.h"
#include "harness/state/progress.h"
#include "harness/state/store.h"

/*
 * After the survey: notes the disks under each array, reads the machine into the results, and
 * warns of disks that are unfit, and of changes since the run began.
 */
void inventory_take(struct claim *claim, struct store *store, const char *fio_version,
		    struct progress *progress);

/* Warns of positions that disagree with the cabling, and refuses an array that spans enclosures. */
void inventory_check_cabling(struct claim *claim, const struct recipe *recipe,
			     const struct machine *machine, struct progress *progress);

/* Gives each array the CPUs near its card. */
void inventory_pin(struct claim *claim, const struct machine *machine, struct progress *progress);

#endif
