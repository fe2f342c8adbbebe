/* A recipe: the rig, and what to measure on it. */
#include "formats/recipe/recipe.h"

#include <string.h>

#include "base/os/path.h"
#include "base/words.h"
#include "model/data/workload.h"

unsigned recipe_line(const struct recipe *recipe, const char *key)
{
	const struct setting *given = settings_find(&recipe->given, key);

	return given ? given->line : 0;
}

bool recipe_is_remote(const struct recipe *recipe)
{
	return recipe->enclosures.items[0].storage == STORAGE_REMOTE;
}

bool recipe_purges(const struct recipe *recipe)
{
	return !words_equal(recipe->prepare.purge, "none");
}

bool recipe_ages(const struct recipe *recipe, const struct workload *workload)
{
	return recipe->prepare.workload_passes > 0 && workload_writes_randomly(workload);
}

const char *recipe_reason_to_skip_sync(const struct recipe *recipe)
{
	const char *level = recipe->array.level;

	if (words_equal(level, "0"))
		return "RAID-0 has none";
	if (words_equal(recipe->array.sync, "wait"))
		return NULL;
	if (words_equal(recipe->array.sync, "skip"))
		return "the recipe says so";
	if (words_equal(recipe->prepare.purge, "zero"))
		return "zeroed disks are in sync";
	return words_equal(level, "1") || words_equal(level, "10")
		       ? "a mirror's writes do not depend on old data"
		       : NULL;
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
