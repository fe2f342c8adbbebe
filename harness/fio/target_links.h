/* The links through which fio reaches a target, for as long as it runs. */
#ifndef RIGFIT_HARNESS_FIO_TARGET_LINKS_H
#define RIGFIT_HARNESS_FIO_TARGET_LINKS_H

#include "base/error.h"
#include "harness/state/array.h"

/* In a job's folder, under the array's name. */
bool target_links_make(struct pool *pool, const char *directory, const struct array *array,
		       struct error *err);

/*
 * Removes them from a job's folder, since a copy that follows links would copy each target once for
 * each point. The job file then names the targets themselves, or says which link to make.
 */
void target_links_remove(const char *directory);

/* The same for every job of a results folder, where a killed run or an earlier release left them.
 */
void target_links_clear(const char *results_directory);

#endif
