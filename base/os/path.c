/* Paths: their parts, and where they lead. */
#include "base/os/path.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/words.h"

const char *path_join(struct pool *pool, const char *directory, const char *name)
{
	return pool_printf(pool, "%s%s%s", directory, words_end_with(directory, "/") ? "" : "/",
			   name);
}

const char *path_directory(struct pool *pool, const char *path)
{
	const char *slash = strrchr(path, '/');

	if (!slash)
		return ".";
	return slash == path ? "/" : pool_strndup(pool, path, (size_t)(slash - path));
}

const char *path_name(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

const char *path_from(struct pool *pool, const char *directory, const char *path)
{
	return *path == '/' || words_equal(directory, ".") ? path
							   : path_join(pool, directory, path);
}

const char *path_resolve(struct pool *pool, const char *path)
{
	char resolved[PATH_MAX];

	return realpath(path, resolved) ? pool_strdup(pool, resolved) : NULL;
}

const char *path_read_link(struct pool *pool, const char *path)
{
	char target[PATH_MAX];
	const ssize_t length = readlink(path, target, sizeof(target));

	return length > 0 ? pool_strndup(pool, target, (size_t)length) : NULL;
}
