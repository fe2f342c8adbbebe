/* Reads a recipe, and checks that its parts agree. */
#ifndef RIGFIT_FORMATS_RECIPE_READER_H
#define RIGFIT_FORMATS_RECIPE_READER_H

#include "base/error.h"
#include "formats/recipe/recipe.h"

/*
 * `allowed` names fio options and engines beyond those known to be safe. The error lists every
 * fault. Those are in recipe->faults too, and the recipe then has the workloads' other options.
 */
bool recipe_load(struct pool *pool, const char *path, const struct strings *allowed,
		 struct recipe *recipe, struct error *err);

#endif
