/* Every read of /sys and /proc goes through one root, so that a captured machine can stand in. */
#ifndef RIGFIT_COLLECTORS_SYSROOT_H
#define RIGFIT_COLLECTORS_SYSROOT_H

#include <stdint.h>

#include "base/lists.h"

struct sysroot {
	const char *prefix;	 /* resolved; "" for this machine */
	struct strings *touched; /* if set, gets every path that is read, for a capture */
	struct pool *touched_pool;
};

extern const struct sysroot this_machine;

/* The file's text, trimmed and printable; NULL if it is absent, unreadable or empty. */
const char *sysroot_text(struct pool *pool, const struct sysroot *root, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* NaN unless the file holds one number. */
double sysroot_number(struct pool *pool, const struct sysroot *root, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* The names in a folder, in natural order. */
struct strings sysroot_list(struct pool *pool, const struct sysroot *root, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* The text that follows a binary header. */
const char *sysroot_text_after(struct pool *pool, const struct sysroot *root, size_t header_bytes,
			       const char *format, ...) PRINTF_LIKE(4, 5);

/* Where a path leads once its links are followed, as a path under the root; NULL if nowhere. */
const char *sysroot_resolve(struct pool *pool, const struct sysroot *root, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* The number that the text starts with, as in "8.0 GT/s"; NaN unless it is above 0. */
double sysroot_figure(struct pool *pool, const struct sysroot *root, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* The names in a folder that are folders themselves, and not links. */
struct strings sysroot_folders(struct pool *pool, const struct sysroot *root, const char *format,
			       ...) PRINTF_LIKE(3, 4);

/* What a link says, whether or not that exists; NULL if it is none. */
const char *sysroot_link(struct pool *pool, const struct sysroot *root, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* For a library that opens the file itself. */
const char *sysroot_path(struct pool *pool, const struct sysroot *root, const char *path);

bool sysroot_is_live(const struct sysroot *root);

#endif
