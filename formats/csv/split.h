/* Cuts CSV into cells and rows, with libcsv where the build has it. */
#ifndef RIGFIT_FORMATS_CSV_SPLIT_H
#define RIGFIT_FORMATS_CSV_SPLIT_H

#include <stdbool.h>

#include "base/pool.h"

struct csv_sink {
	void (*cell)(void *bytes, size_t length, void *context);
	void (*row)(int end, void *context); /* may also come for a blank line */
	void *context;
	char delimiter;
	unsigned line; /* that is being read; the caller sets the first */
	bool is_full;  /* stops the reading */
};

/* False if a quote is out of place, or is never closed. */
bool csv_split(struct pool *pool, const char *text, struct csv_sink *sink);

#endif
