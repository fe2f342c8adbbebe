/* What makes the disks that a recipe lists by hand unfit for a profile. */
#ifndef RIGFIT_HARNESS_DISKS_FITNESS_H
#define RIGFIT_HARNESS_DISKS_FITNESS_H

#include "harness/disks/claim.h"
#include "harness/state/progress.h"

/*
 * Gives a caveat for whatever `init` would have left out, under any block device of an array:
 * a disk that is remote or zoned, unlike the rest, or on one drive with another.
 */
void fitness_check(const struct claim *claim, const struct machine *machine,
		   struct progress *progress);

#endif
