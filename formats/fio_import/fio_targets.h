/* What the jobs of a run worked on, however their engine names it. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_TARGETS_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_TARGETS_H

#include "formats/fio_import/fio_row.h"

struct fio_targets {
	unsigned count;	 /* of the different files, devices, images or folders; at least 1 */
	bool are_hidden; /* the output does not say what some jobs used */
	/*
	 * What tells one rig from another: each device or file, and a file's folder. Sorted,
	 * without passwords, and empty if it is unknown.
	 */
	struct strings storage;
};

struct fio_targets fio_targets_find(struct pool *pool, const struct fio_rows *rows);

#endif
