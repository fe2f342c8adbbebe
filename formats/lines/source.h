/* The bytes of a file or of stdin, unpacked and as UTF-8. */
#ifndef RIGFIT_FORMATS_LINES_SOURCE_H
#define RIGFIT_FORMATS_LINES_SOURCE_H

#include "base/error.h"
#include "base/pool.h"

struct source;

/* "-" is stdin. Knows gzip, zstd, UTF-16 and UTF-32 by their first bytes. */
bool source_open(struct pool *pool, const char *path, struct source **source, struct error *err);

/* A count of 0 is the end. The error does not name the file. */
bool source_read(struct source *source, char *bytes, size_t room, size_t *count, struct error *err);

#endif
