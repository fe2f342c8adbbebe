/* A recipe's load hosts, and the targets that it names on them. */
#ifndef RIGFIT_FORMATS_RECIPE_HOSTS_H
#define RIGFIT_FORMATS_RECIPE_HOSTS_H

#include "formats/ini.h"
#include "formats/recipe/recipe.h"

bool recipe_host_read(struct pool *pool, struct recipe *recipe, const struct ini_section *section,
		      struct error *err);

/* Once all sections are read: checks the targets. */
bool recipe_hosts_check(struct pool *pool, const struct recipe *recipe, struct error *err);

#endif
