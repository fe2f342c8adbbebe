/* Has fio check a recipe's workloads, before any I/O. */
#ifndef RIGFIT_HARNESS_FIO_CHECK_H
#define RIGFIT_HARNESS_FIO_CHECK_H

#include <stdint.h>

#include "base/error.h"
#include "formats/recipe/recipe.h"

/* The error names the line that fio rejects. `array_bytes` is the smallest array's size. */
bool check_workloads(struct pool *pool, const struct recipe *recipe, uint64_t array_bytes,
		     struct error *err);

#endif
