/* What the user says of the files to import, in flags or through their paths. */
#ifndef RIGFIT_FORMATS_IMPORT_PATH_HINTS_H
#define RIGFIT_FORMATS_IMPORT_PATH_HINTS_H

#include <regex.h>

#include "base/error.h"
#include "base/lists.h"

/* What the user says of the files; it overrules what they say themselves. 0 and NULL: nothing. */
struct import_hints {
	const char *workload;
	unsigned arrays;
	unsigned enclosures;
	bool jobs_are_arrays;
	bool same_targets;   /* runs on different targets are repeats */
	const char *pattern; /* for a path, with {arrays}, {enclosures}, {workload} and "*" */
};

/* Starts as { 0 }, which says nothing of any path. */
struct path_pattern {
	regex_t *expression;
	struct strings placeholders;
};

bool path_hints_compile(struct pool *pool, const char *text, struct path_pattern *pattern,
			struct error *err);

/* The given hints, and over them what the path says. Fails if the path does not match. */
bool path_hints_read(struct pool *pool, const struct path_pattern *pattern, const char *path,
		     const struct import_hints *given, struct import_hints *hints,
		     struct error *err);

#endif
