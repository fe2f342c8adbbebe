/* The recipes, profiles and examples that come with rigfit, found by name. */
#include "cli/shipped.h"

#include <string.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/words.h"

/* From the program's own folder: installed, in a checkout, and in its build/sanitize. */
#define RECIPE_FOLDERS                                                \
	{                                                             \
		"../share/rigfit/recipes", "recipes", "../../recipes" \
	}

static const struct {
	const char *suffix;
	const char *folders[3];
} kinds[] = {
	[SHIPPED_RECIPE] = { ".ini", RECIPE_FOLDERS },
	[SHIPPED_PROFILE] = { ".json",
			      { "../share/rigfit/reference", "results/reference",
				"../../results/reference" } },
	[SHIPPED_PRICES] = { ".conf", RECIPE_FOLDERS },
	[SHIPPED_TRACE] = { ".csv", RECIPE_FOLDERS },
};

const char *shipped_find(struct pool *pool, enum shipped_kind kind, const char *name)
{
	const char *program = path_resolve(pool, "/proc/self/exe");
	const char *suffix = kinds[kind].suffix;
	const char *file =
		pool_printf(pool, "%s%s", name, words_end_with(name, suffix) ? "" : suffix);

	/* Made-up prices or requests must never stand in for a file that is missing. */
	if (kind >= SHIPPED_PRICES && !words_equal(name, "example"))
		return name;
	/* A folder is a results folder, which holds a profile but is no recipe. */
	if (!program || strchr(name, '/') ||
	    (file_exists(name) && (kind == SHIPPED_PROFILE || !file_is_directory(name))))
		return name;
	if (file_exists(file))
		return file;
	for (size_t i = 0; i < COUNT_OF(kinds[kind].folders); i++) {
		const char *folder =
			path_join(pool, path_directory(pool, program), kinds[kind].folders[i]);
		const char *path = path_resolve(pool, path_join(pool, folder, file));

		if (path)
			return path;
	}
	return name;
}
