/* Every read of /sys and /proc goes through one root, so that a captured machine can stand in. */
#ifndef RIGFIT_COLLECTORS_SYSROOT_H
#define RIGFIT_COLLECTORS_SYSROOT_H

#include <stdint.h>

#include "base/lists.h"

struct sysroot {
	const char *prefix; /* resolved; "" for this machine */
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

#endif
