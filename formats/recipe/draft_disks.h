/* The disks that a first recipe takes, and why it leaves the others. */
#ifndef RIGFIT_FORMATS_RECIPE_DRAFT_DISKS_H
#define RIGFIT_FORMATS_RECIPE_DRAFT_DISKS_H

#include "base/error.h"
#include "model/data/disk_kind.h"

#define DRAFT_RAID5_DISKS 3

/* The free disks of one enclosure or, where there is none to be seen, of one card. */
struct draft_group {
	const struct disk *first;
	struct disk_list disks;	 /* by bay */
	struct disk_list unlike; /* those beside them that are of another kind */
};

struct draft_groups {
	struct draft_group *items;
	size_t count;
};

struct draft_disks {
	struct draft_groups chain;     /* by position; empty if no disk is free */
	struct draft_groups elsewhere; /* of the chain's kind, but off it */
	struct draft_groups unlike;    /* of other kinds, and in none of the chain's enclosures */
	struct strings left_out;       /* each with its reason */
};

/*
 * Takes the longest chain of one kind of disk. If `like` names a disk, the chain is one that holds
 * it; that fails if the disk is unknown, or is left out whatever its kind.
 */
bool draft_disks_choose(struct pool *pool, const struct machine *machine, const char *like,
			struct draft_disks *chosen, struct error *err);

bool draft_is_nvme(const struct disk *disk);

#endif
