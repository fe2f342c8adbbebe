/* A recipe's load hosts, and the targets that it names on them. */
#ifndef RIGFIT_FORMATS_RECIPE_HOSTS_H
#define RIGFIT_FORMATS_RECIPE_HOSTS_H

#include "formats/ini.h"
#include "formats/recipe/recipe.h"

/* "HOST", "HOST:PORT" or "[IPV6]:PORT", as fio's --client takes it. */
bool recipe_host_address(struct pool *pool, const char *text, const char **address,
			 struct error *err);

bool recipe_host_read(struct pool *pool, struct recipe *recipe, const struct ini_section *section,
		      struct error *err);

/* The host of "HOST:PATH"; NULL if the recipe has none of that name. */
const struct recipe_host *recipe_host_of(const struct recipe *recipe, const char *target);

/* Once all sections are read: checks the targets, and refuses what needs a local device. */
bool recipe_hosts_check(struct pool *pool, const struct recipe *recipe, struct error *err);

#endif
