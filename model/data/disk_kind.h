/* Which disks can stand for each other in a profile, and which belong in none. */
#ifndef RIGFIT_MODEL_DATA_DISK_KIND_H
#define RIGFIT_MODEL_DATA_DISK_KIND_H

#include "model/data/machine.h"

struct disk_list {
	const struct disk **items;
	size_t count;
};

/* Disks that are alike, and what is known of any of them. */
struct disk_kind {
	struct disk_list disks;
	const char *medium;
	const char *transport;
	const char *model;
	double sector_bytes;
	double least_bytes;
	double most_bytes;
};

struct disk_kinds {
	struct disk_kind *items;
	size_t count;
};

/* Adds the disk to the first kind that it fits, or to a new one. An unknown fact fits any. */
void disk_kinds_add(struct pool *pool, struct disk_kinds *kinds, const struct disk *disk);

/* "HDD, not SSD; 16.4 TiB, not 3.49 TiB"; never NULL for two kinds of one list. */
const char *disk_kind_difference(struct pool *pool, const struct disk_kind *kind,
				 const struct disk_kind *other);

/* "SSD" or "HDD"; NULL if unknown. */
const char *disk_medium_label(const char *medium);

/* Why it is no disk for a lab even if blank, to follow its name: "is remote ...". NULL if it is. */
const char *disk_objection(struct pool *pool, const struct disk *disk);

#endif
