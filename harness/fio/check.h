/* Has fio check a recipe's workloads, before any I/O. */
#ifndef RIGFIT_HARNESS_FIO_CHECK_H
#define RIGFIT_HARNESS_FIO_CHECK_H

#include <stdint.h>

#include "formats/recipe/recipe.h"

/*
 * Notes each line that fio rejects. It is tried on an empty file that stands in for the smallest
 * array, never on a device's node. Fails only if fio cannot be asked.
 */
bool check_workloads(const struct recipe *recipe, uint64_t array_bytes, struct faults *faults,
		     struct error *err);

/* Notes the workloads that reach past an array's end, where fio would make a file anew. */
void check_extents(const struct recipe *recipe, uint64_t array_bytes, struct faults *faults);

/* Whether its queues count against fs.aio-max-nr. */
bool check_uses_kernel_aio(const struct workload *workload);

#endif
