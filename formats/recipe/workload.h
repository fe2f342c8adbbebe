/* A recipe's workloads: fio options, less those that rigfit cannot let through. */
#ifndef RIGFIT_FORMATS_RECIPE_WORKLOAD_H
#define RIGFIT_FORMATS_RECIPE_WORKLOAD_H

#include "formats/ini.h"
#include "formats/recipe/recipe.h"

/* Adds the workload to the recipe, without the options that it notes as faults there. */
bool recipe_workload_read(struct pool *pool, struct recipe *recipe,
			  const struct ini_section *section, struct error *err);

#endif
