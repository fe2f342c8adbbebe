/* INI text as a list of sections, with line numbers. */
#ifndef RIGFIT_FORMATS_INI_H
#define RIGFIT_FORMATS_INI_H

#include "base/error.h"
#include "base/lists.h"

#define INI_LONGEST_LINE 4096
#define INI_MOST_ENTRIES 20000

/* [kind name]. Kinds and keys are in lower case; a key without "=" has a NULL value. */
struct ini_section {
	const char *kind;
	const char *name; /* "" if there is none */
	unsigned line;
	struct settings settings; /* in order; a key may come more than once */
};

struct ini_sections {
	struct ini_section *items;
	size_t count;
};

/* `text` is decoded already; `path` is for messages. */
bool ini_read(struct pool *pool, const char *path, const char *text, struct ini_sections *sections,
	      struct error *err);

/* The value without the double quotes that may stand around it. */
const char *ini_unquote(struct pool *pool, const char *value);

#endif
