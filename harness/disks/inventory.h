/* Ties a run to the machine's inventory: its fingerprint, its cabling and its NUMA nodes. */
#ifndef RIGFIT_HARNESS_DISKS_INVENTORY_H
#define RIGFIT_HARNESS_DISKS_INVENTORY_H

#include "harness/run.h"

/*
 * After the survey: notes the disks under each array, reads the machine into the results, and
 * warns if it has changed since the run began.
 */
void inventory_take(struct run *run);

/* Warns of positions that disagree with the cabling, and refuses an array that spans enclosures. */
void inventory_check_cabling(struct run *run);

/* Gives each array the CPUs near its card, if the recipe asks for that. */
void inventory_pin(struct run *run);

#endif
