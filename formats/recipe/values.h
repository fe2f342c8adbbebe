/* Finds the values that fio would take without a word, and read otherwise than they were meant. */
#ifndef RIGFIT_FORMATS_RECIPE_VALUES_H
#define RIGFIT_FORMATS_RECIPE_VALUES_H

#include "formats/recipe/options.h"
#include "model/data/workload.h"

/* Fails if fio would heed only a part of the value. */
bool values_check(struct pool *pool, const struct setting *option, enum option_form form,
		  struct error *err);

/* What the user should know of an option that is passed on; NULL if there is nothing. */
const char *values_remark(struct pool *pool, const struct workload *workload,
			  const struct setting *option, enum option_form form);

#endif
