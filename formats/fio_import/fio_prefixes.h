/* fio's output without what a log put before each of its lines. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_PREFIXES_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_PREFIXES_H

#include "base/pool.h"

struct fio_stream {
	const char
		*origin; /* the pod or host that its prefix names; NULL if the log has only one */
	const char *text;
};

struct fio_streams {
	struct fio_stream *items;
	size_t count;
};

/* At least one stream. If there is only one, its lines keep their numbers. */
struct fio_streams fio_prefixes_strip(struct pool *pool, const char *text);

#endif
