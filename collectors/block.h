/* Block devices, and what each of them is, from sysfs. */
#ifndef RIGFIT_COLLECTORS_BLOCK_H
#define RIGFIT_COLLECTORS_BLOCK_H

#include <sys/types.h>

#include "collectors/sysroot.h"

/* Stands in an id between a WWN that other disks have too, and what sets this one apart. */
#define BLOCK_SHARED_WWN "/own."

struct block_device {
	const char *name;   /* the kernel's: "sda", "nvme0n1p2" */
	const char *node;   /* "/dev/sda" */
	const char *parent; /* the whole disk's name, for a partition */
	const char *place;  /* its folder under /sys/devices, which follows the cabling */
	/* The same under any name and path: a WWN, a serial number or a UUID. NULL if it has none.
	 */
	const char *id;
	const char *serial;
	dev_t number;
	uint64_t bytes;
	bool read_only;
	struct strings holders; /* the devices that are built on it */
	struct strings slaves;	/* the devices that it is built on */
};

struct block_devices {
	struct block_device *items;
	size_t count;
};

/* Whole disks, each followed by its partitions. */
struct block_devices block_read(struct pool *pool, const struct sysroot *root);

/* The same for these whole disks alone. One that is absent has a size of 0. */
struct block_devices block_read_named(struct pool *pool, const struct sysroot *root,
				      const struct strings *names);

/* NULL when absent. */
const struct block_device *block_by_name(const struct block_devices *devices, const char *name);
const struct block_device *block_by_number(const struct block_devices *devices, dev_t number);

/* The names of the device and of all that lies beneath it, down to the whole disks. */
struct strings block_stack(struct pool *pool, const struct block_devices *devices,
			   const struct block_device *device);

/* A figure of its queue, such as "logical_block_size"; NaN if it is unknown. */
double block_queue(struct pool *pool, const struct sysroot *root, const struct block_device *device,
		   const char *name);

/* How the whole disk in this folder is zoned, as in "host-managed"; NULL if it is not. */
const char *block_zoned(struct pool *pool, const struct sysroot *root, const char *folder);

/* Whether a whole disk is still there, and takes I/O. */
bool block_is_online(struct pool *pool, const struct sysroot *root, const char *name);

/* Gives disks that share a WWN, but differ in serial number or size, ids of their own. */
void block_tell_apart(struct pool *pool, const struct block_devices *devices);

/* Adds one whole disk and its partitions, from its folder in sysfs. */
void block_read_at(struct pool *pool, const struct sysroot *root, const char *name,
		   const char *folder, struct block_devices *devices);

#endif
