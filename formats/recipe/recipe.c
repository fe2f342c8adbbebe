/* A recipe: the rig, and what to measure on it. */
#include "formats/recipe/recipe.h"

#include <string.h>

#include "base/os/path.h"
#include "base/units.h"
#include "base/words.h"

unsigned recipe_line(const struct recipe *recipe, const char *key)
{
	const struct setting *given = settings_find(&recipe->given, key);

	return given ? given->line : 0;
}

bool recipe_is_remote(const struct recipe *recipe)
{
	return recipe->enclosures.items[0].storage == STORAGE_REMOTE;
}

const char *recipe_path(struct pool *pool, const struct recipe *recipe, const char *value)
{
	return path_from(pool, path_directory(pool, recipe->path), value);
}

const struct recipe_host *recipe_host_of(const struct recipe *recipe, const char *target)
{
	EACH(host, recipe->hosts)
		if (words_start_with(target, host->name) && target[strlen(host->name)] == ':')
			return host;
	return NULL;
}

unsigned workload_count(const struct workload *workload, const char *key)
{
	struct error ignored;
	unsigned count = 1;

	units_parse_count(settings_get(&workload->options, key, "1"), 1, RECIPE_MOST_DEPTH, &count,
			  &ignored);
	return count;
}
