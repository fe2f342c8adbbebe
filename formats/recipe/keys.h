/* The keys of a recipe's own sections, and how their values are read. */
#ifndef RIGFIT_FORMATS_RECIPE_KEYS_H
#define RIGFIT_FORMATS_RECIPE_KEYS_H

#include "formats/ini.h"
#include "formats/recipe/recipe.h"

/*
 * Fills `target`, the struct that the section's kind stands for, from its keys and their defaults,
 * and records them in recipe->fixed and recipe->given. A bad key is noted in recipe->faults.
 */
bool recipe_keys_read(struct pool *pool, struct recipe *recipe, const struct ini_section *section,
		      void *target, struct error *err);

/* "[sweep] runtime", "[enclosure dae1] bays" */
const char *recipe_key_label(struct pool *pool, const struct ini_section *section, const char *key);

#endif
