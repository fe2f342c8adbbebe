/* The kinds of thing that an enclosure can hold. Each is one file that ends in its operations. */
#ifndef RIGFIT_HARNESS_DISKS_STORAGE_H
#define RIGFIT_HARNESS_DISKS_STORAGE_H

#include "harness/run.h"

enum take_down {
	TAKE_DOWN_FOR_NOW, /* keep what took long to make, for the run to resume */
	TAKE_DOWN_FOR_GOOD,
};

struct storage_ops {
	/* Lists the enclosure's arrays. Changes nothing on the machine. */
	bool (*survey)(struct run *run, struct enclosure *enclosure, struct error *err);
	/* Makes the used arrays ready for fio, or adopts them from a run that died. */
	bool (*build)(struct run *run, struct enclosure *enclosure, struct error *err);
	/* Undoes `build`, however far it came, from the record alone. NULL if there is nothing to
	 * undo. */
	bool (*take_down)(struct run *run, struct enclosure_record *record, enum take_down how,
			  struct error *err);
};

extern const struct storage_ops storage_files;
extern const struct storage_ops storage_targets;
extern const struct storage_ops storage_disks;
extern const struct storage_ops storage_remote;

/* Each does its operation for the enclosures of the present stage. */
bool storage_survey(struct run *run, struct error *err);
bool storage_build(struct run *run, struct error *err);

/* Does every stored enclosure, and needs no recipe. Goes on past a failure, with a warning. */
bool storage_take_down(struct run *run, enum take_down how);

/* For `survey`: gives the enclosure so many arrays, and their records if those are new. */
void storage_add_arrays(struct run *run, struct enclosure *enclosure, size_t count);

/* For `build`: warns of a file that is in memory, has holes or allows no direct I/O. */
void storage_judge_file(struct run *run, const struct enclosure *enclosure, struct array *array);

/* A `build` for arrays that are each one listed device, used as it is. */
bool storage_use_devices(struct run *run, struct enclosure *enclosure, struct error *err);

#endif
