/* Every read of /sys and /proc goes through one root. */
#include "collectors/sysroot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/text.h"
#include "base/units.h"
#include "base/words.h"

#define LARGEST_FILE (16 * MIB)

const struct sysroot this_machine = { .prefix = "" };

bool sysroot_is_live(const struct sysroot *root)
{
	return !*root->prefix;
}

const char *sysroot_path(struct pool *pool, const struct sysroot *root, const char *path)
{
	if (root->touched)
		strings_add(root->touched_pool, root->touched, path);
	return pool_printf(pool, "%s%s", root->prefix, path);
}

#define FORMAT_PATH(path)                                                            \
	do {                                                                         \
		va_list args;                                                        \
		va_start(args, format);                                              \
		(path) = sysroot_path(pool, root, pool_vprintf(pool, format, args)); \
		va_end(args);                                                        \
	} while (0)

static const char *read_text(struct pool *pool, const char *path, size_t skip)
{
	struct buffer content;
	struct error ignored;
	struct stat status;

	/* Opening a pipe in a damaged capture would hang. */
	if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
	    !file_read(pool, path, LARGEST_FILE, &content, &ignored) || content.length < skip)
		return NULL;

	const char *text = text_printable(pool, words_trim(content.data + skip));

	return *text ? text : NULL;
}

const char *sysroot_text(struct pool *pool, const struct sysroot *root, const char *format, ...)
{
	const char *path;

	FORMAT_PATH(path);
	return read_text(pool, path, 0);
}

double sysroot_number(struct pool *pool, const struct sysroot *root, const char *format, ...)
{
	const char *path;
	char *end;

	FORMAT_PATH(path);

	const char *text = read_text(pool, path, 0);

	if (!text)
		return NAN;

	const double value = strtod(text, &end);

	return *end || !isfinite(value) ? NAN : value;
}

/* A capture needs the folders and links that a listing showed, but only the files that were read.
 */
static void note_entry(struct pool *pool, const struct sysroot *root, const char *path)
{
	struct stat status;

	if (lstat(path, &status) == 0 && !S_ISREG(status.st_mode))
		sysroot_path(pool, root, path + strlen(root->prefix));
}

struct strings sysroot_list(struct pool *pool, const struct sysroot *root, const char *format, ...)
{
	const char *path;

	FORMAT_PATH(path);
	const struct strings names = file_list(pool, path);

	if (root->touched)
		EACH(name, names)
			note_entry(pool, root, path_join(pool, path, *name));
	return names;
}

const char *sysroot_text_after(struct pool *pool, const struct sysroot *root, size_t header_bytes,
			       const char *format, ...)
{
	const char *path;

	FORMAT_PATH(path);
	return read_text(pool, path, header_bytes);
}

const char *sysroot_resolve(struct pool *pool, const struct sysroot *root, const char *format, ...)
{
	const char *path;

	FORMAT_PATH(path);
	path = path_resolve(pool, path);
	return path && words_start_with(path, root->prefix) ? path + strlen(root->prefix) : NULL;
}

double sysroot_figure(struct pool *pool, const struct sysroot *root, const char *format, ...)
{
	const char *path;

	FORMAT_PATH(path);

	const char *text = read_text(pool, path, 0);
	const double value = text ? strtod(text, NULL) : NAN;

	return value > 0 && isfinite(value) ? value : NAN;
}

struct strings sysroot_folders(struct pool *pool, const struct sysroot *root, const char *format,
			       ...)
{
	const char *path;
	struct strings folders = { 0 };
	struct stat status;

	FORMAT_PATH(path);

	const struct strings names = file_list(pool, path);

	EACH(name, names) {
		const char *entry = path_join(pool, path, *name);

		if (lstat(entry, &status) == 0 && S_ISDIR(status.st_mode)) {
			*APPEND(pool, folders) = *name;
			if (root->touched)
				note_entry(pool, root, entry);
		}
	}
	return folders;
}

const char *sysroot_link(struct pool *pool, const struct sysroot *root, const char *format, ...)
{
	const char *path;

	FORMAT_PATH(path);
	return path_read_link(pool, path);
}
