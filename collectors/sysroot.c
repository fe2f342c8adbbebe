/* Every read of /sys and /proc goes through one root. */
#include "collectors/sysroot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "base/units.h"
#include "base/words.h"

#define LARGEST_FILE (16 * MIB)

const struct sysroot this_machine = { .prefix = "" };

#define FORMAT_PATH(path)                                                                          \
	do {                                                                                       \
		va_list args;                                                                      \
		va_start(args, format);                                                            \
		(path) =                                                                           \
			pool_printf(pool, "%s%s", root->prefix, pool_vprintf(pool, format, args)); \
		va_end(args);                                                                      \
	} while (0)

static const char *read_text(struct pool *pool, const char *path, size_t skip)
{
	struct buffer content;
	struct error ignored;

	if (!file_read(pool, path, LARGEST_FILE, &content, &ignored) || content.length < skip)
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

struct strings sysroot_list(struct pool *pool, const struct sysroot *root, const char *format, ...)
{
	const char *path;

	FORMAT_PATH(path);
	return file_list(pool, path);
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
