/* fio's output where another tool has put it into the strings of its own JSON. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_QUOTED_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_QUOTED_H

#include <stdbool.h>

#include "base/buffer.h"

struct fio_quote {
	const char *key; /* that it stands under, such as "stdout" */
	unsigned line;	 /* of its first string */
	struct buffer text;
};

struct fio_quotes {
	struct fio_quote *items;
	size_t count;
};

/* Whether the text has a row of a report, in any form, quoted or not. */
bool fio_quoted_has_report(const char *text);

/*
 * An output may be one string, a list of its lines, or a log's records with one line each. The JSON
 * around the strings need not be whole.
 */
struct fio_quotes fio_quoted_find(struct pool *pool, const char *text);

#endif
