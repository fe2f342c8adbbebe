/* Who is using a block device or a file, as far as /proc and /sys tell. */
#ifndef RIGFIT_COLLECTORS_USAGE_H
#define RIGFIT_COLLECTORS_USAGE_H

#include "collectors/block.h"

struct usage;

const struct usage *usage_read(struct pool *pool, const struct sysroot *root);

/*
 * Adds a phrase for each use of the device itself: "is mounted on /home", "is swap", "is held by
 * md0 (md)". Holders that are named in `ours` do not count.
 */
void usage_of_device(struct pool *pool, const struct usage *usage,
		     const struct block_device *device, const struct strings *ours,
		     struct strings *uses);

/* Whether the table of mounts could be read. */
bool usage_has_mounts(const struct usage *usage);

/* The uses of partitions of this disk, by their names alone. */
void usage_of_partitions(struct pool *pool, const struct usage *usage, const char *disk,
			 struct strings *uses);

/* "sda" and "sda1" are on sda; "sdaa" is not. */
bool usage_is_on(const char *name, const char *disk);

/* The same for a regular file, given by its resolved path. */
void usage_of_file(struct pool *pool, const struct usage *usage, const char *path,
		   struct strings *uses);

/* "has the partition sda1, which is swap" */
const char *usage_of_partition(struct pool *pool, const struct block_device *partition,
			       const struct strings *uses);

#endif
