/* Reads a recipe, and checks that its parts agree. */
#ifndef RIGFIT_FORMATS_RECIPE_READER_H
#define RIGFIT_FORMATS_RECIPE_READER_H

#include "base/error.h"
#include "formats/recipe/recipe.h"

bool recipe_load(struct pool *pool, const char *path, struct recipe *recipe, struct error *err);
bool recipe_parse(struct pool *pool, const char *path, const char *text, struct recipe *recipe,
		  struct error *err);

#endif
