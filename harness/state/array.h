/* The arrays of a run, as they are handed from harness/disks to fio. */
#ifndef RIGFIT_HARNESS_STATE_ARRAY_H
#define RIGFIT_HARNESS_STATE_ARRAY_H

#include "formats/recipe/recipe.h"

struct device;

/* One fio target. */
struct array {
	const char *name; /* "array-ENCLOSURE-INDEX" */
	const char *path; /* absolute; set once it is built */
	uint64_t bytes;
	bool is_scratch;
	bool is_file; /* one of the user's */
	bool has_holes;
	bool owns_disks; /* nothing else can reach them */
	bool is_opaque;	 /* a layer, such as a cache or a thin volume, may answer without its disks
			  */
	bool cannot_poll;
	unsigned sector_bytes; /* 0: unknown */
	bool is_buffered;      /* its file system has no direct I/O */
	const char *cpus;      /* where its jobs may run; NULL: anywhere */
	int claim;	       /* on an md array of ours, or -1 */
	struct array_record *record;
	const struct recipe_host *host; /* NULL on this machine */
	struct {
		struct device **items;
		size_t count;
	} devices;
	struct strings md_names; /* the kernel's names for what it is made of */
	struct strings disk_names;
};

struct arrays {
	struct array *items;
	size_t count;
};

struct host_refs {
	const struct recipe_host **items;
	size_t count;
};

/* Those that the arrays are on, each once. Empty for local arrays. */
struct host_refs arrays_hosts(struct pool *pool, const struct arrays *arrays);

/* 1 TiB while no array's size is known. */
uint64_t arrays_smallest_bytes(const struct arrays *arrays);

#endif
