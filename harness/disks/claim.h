/* The storage that a run has claimed: its devices, their arrays, and its locks on them. */
#ifndef RIGFIT_HARNESS_DISKS_CLAIM_H
#define RIGFIT_HARNESS_DISKS_CLAIM_H

#include "collectors/block.h"
#include "harness/state/array.h"

/* A disk or a target that the recipe lists. */
struct device {
	const char *listed; /* as the recipe has it */
	unsigned line;
	struct disk_record record;
	const char *key;		  /* the same for two names of one thing */
	const struct block_device *block; /* NULL for a file */
	const struct array_record *array; /* NULL if it is left over */
	int claim;			  /* our exclusive open, or -1 */
};

struct array_refs {
	struct array **items;
	size_t count;
};

struct enclosure {
	const struct recipe_enclosure *spec;
	struct enclosure_record *record;
	unsigned used; /* how many of its arrays the sweep loads */
	/* These two are empty until its stage has come. */
	struct {
		struct device *items;
		size_t count;
	} devices;
	struct arrays arrays;
};

struct claim {
	struct pool *pool;
	const char *recipe_path;     /* for refusals */
	struct block_devices blocks; /* as they were at the survey */
	struct {
		struct enclosure *items; /* by position */
		size_t count;
	} enclosures;
	struct strings refusals;
	struct strings locked;
	struct {
		int *items;
		size_t count;
	} locks;
};

/* Gives the claim the recipe's enclosures, each with its record and still without devices. */
void claim_start(struct claim *claim, const struct recipe *recipe, const struct results *results);

/* Sets how many arrays of each enclosure are to be built. */
void claim_use(struct claim *claim, const struct counts *used);

/* Gives the enclosure so many arrays, and their records if those are new. */
void claim_add_arrays(struct claim *claim, struct enclosure *enclosure, size_t count);

/* Notes why the device may not be used. The text follows its name: "is mounted on /". */
void claim_refuse(struct claim *claim, const struct device *device, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* Copies of the arrays that the present stage loads at some time. */
struct arrays claim_arrays(struct pool *pool, const struct claim *claim);

/* Copies of those that one load keeps busy. */
struct arrays claim_loaded(struct pool *pool, const struct claim *claim, const struct load *load);

/* Keeps other runs off the disk until the claim is released. False if one has it. */
bool claim_lock(struct claim *claim, const char *key);

/* Opens a block device exclusively, so that nothing can mount it; -1 with errno on failure. */
int claim_open(const char *path);
int claim_open_with(const char *path, int access);
void claim_close(int *fd);

/* Closes every exclusive open. */
void claim_close_all(struct claim *claim);

/* And gives up every lock. */
void claim_release(struct claim *claim);

#endif
