/* Makes, finds and removes md arrays through mdadm. An array is ours only by its stored UUID. */
#ifndef RIGFIT_HARNESS_DISKS_MD_H
#define RIGFIT_HARNESS_DISKS_MD_H

#include "base/error.h"
#include "harness/disks/claim.h"

/* What is left of an array on the machine at this moment. */
struct md_traces {
	struct strings members; /* the nodes of its disks that carry its superblock */
	struct strings holders; /* the md devices that hold those */
};

struct md_traces md_find(struct pool *pool, const struct array_record *record);

/* The record must have its UUID, and be stored, before this. */
bool md_create(struct pool *pool, const struct recipe_array *spec, const struct array *array,
	       bool assume_clean, struct error *err);
bool md_assemble(struct pool *pool, const struct array_record *record,
		 const struct md_traces *traces, struct error *err);

/* Applies the recipe's tunables to a running array, and records the values in force. */
bool md_tune(struct pool *pool, const struct recipe_array *spec, struct array_record *record,
	     const char *md_name, struct error *err);

/* Stops the array and leaves its superblocks. Neither of these heeds Ctrl-C. */
bool md_stop(struct pool *pool, const struct array_record *record, struct error *err);

/* Stops it and wipes its superblocks, unless somebody has put it to use. */
bool md_remove(struct pool *pool, const struct array_record *record, struct error *err);

#endif
