/* The kinds of thing that an enclosure can hold. Each is one file that ends in its operations. */
#ifndef RIGFIT_HARNESS_DISKS_KIND_H
#define RIGFIT_HARNESS_DISKS_KIND_H

#include "harness/disks/claim.h"
#include "harness/state/progress.h"
#include "harness/state/store.h"

enum take_down {
	TAKE_DOWN_FOR_NOW, /* keep what took long to make, for the run to resume */
	TAKE_DOWN_FOR_GOOD,
};

/* What a survey works with. It changes nothing on the machine. */
struct survey {
	const struct task *task;
	struct claim *claim;
	struct progress *progress;
};

/* What a build works with. It stores each step before it takes the next. */
struct build {
	struct pool *pool;
	const struct recipe *recipe;
	const struct store *store;
	struct progress *progress;
	bool for_trial; /* arrays that wait for a purge are wanted before it, too */
};

struct storage_ops {
	/* Lists the enclosure's arrays. */
	bool (*survey)(const struct survey *s, struct enclosure *enclosure, struct error *err);
	/* Makes the used arrays ready for fio, or adopts them from a run that died. Never purges.
	 */
	bool (*build)(const struct build *b, struct enclosure *enclosure, struct error *err);
	/* These two come before and after the purge of arrays that are still planned. Each may be
	 * NULL. */
	bool (*before_purge)(const struct build *b, struct array *array, struct error *err);
	bool (*after_purge)(const struct build *b, struct enclosure *enclosure, struct error *err);
	/* Undoes `build`, however far it came, from the record alone. NULL if there is nothing to
	 * undo. */
	bool (*take_down)(const struct store *store, struct enclosure_record *record,
			  enum take_down how, struct error *err);
};

extern const struct storage_ops storage_files;
extern const struct storage_ops storage_targets;
extern const struct storage_ops storage_disks;
extern const struct storage_ops storage_remote;

/* For `build`: warns of a file that is in memory, has holes or allows no direct I/O. */
void storage_judge_file(const struct build *b, const struct enclosure *enclosure,
			struct array *array);

/* The arrays in use that are still planned. */
struct array_refs storage_unbuilt(struct pool *pool, const struct enclosure *enclosure);

#endif
