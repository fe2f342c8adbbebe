/* Surveys, builds and takes down the storage of a run, whatever its kind. */
#ifndef RIGFIT_HARNESS_DISKS_STORAGE_H
#define RIGFIT_HARNESS_DISKS_STORAGE_H

#include "harness/disks/kind.h"

/* Lists the arrays of this stage's enclosures. */
bool storage_survey(const struct survey *s, unsigned stage, struct error *err);

/* Makes those ready for fio, but for a purge. An array that must wait for that has no path yet. */
bool storage_build(const struct build *b, struct claim *claim, struct error *err);

/* Purges the arrays that need it, all at once, and makes them anew. */
bool storage_purge(const struct build *b, struct claim *claim, struct error *err);

/* After writing: sees to it that no array's random data passes for a partition table or a label. */
void storage_clear_labels(const struct claim *claim, struct progress *progress);

/* Does every stored enclosure, and needs no recipe. Goes on past a failure, with a warning. */
bool storage_take_down(struct claim *claim, struct store *store, enum take_down how,
		       struct progress *progress);

/* The same for good, once no other run is found on the disks. */
bool storage_remove_leftovers(struct claim *claim, struct store *store, struct progress *progress,
			      struct error *err);

#endif
