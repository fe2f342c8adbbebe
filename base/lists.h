/* Lists of strings, of numbers and of key = value settings. Each starts as { 0 }. */
#ifndef RIGFIT_BASE_LISTS_H
#define RIGFIT_BASE_LISTS_H

#include <stdbool.h>

#include "base/pool.h"

struct strings {
	const char **items;
	size_t count;
};

struct reals {
	double *items;
	size_t count;
};

struct counts {
	unsigned *items;
	size_t count;
};

struct setting {
	const char *key;
	const char *value;
	unsigned line; /* 0 when it came from no file */
};

struct settings {
	struct setting *items;
	size_t count;
};

/* Adds a copy. */
void strings_add(struct pool *pool, struct strings *list, const char *text);
void strings_addf(struct pool *pool, struct strings *list, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* Adds a copy unless the list has the text already; returns whether it did. */
bool strings_add_once(struct pool *pool, struct strings *list, const char *text);
bool strings_contain(const struct strings *list, const char *text);
const char *strings_join(struct pool *pool, const struct strings *list, const char *separator);

/* The pieces between any of the separators, trimmed; empty pieces are dropped. */
struct strings strings_split(struct pool *pool, const char *text, const char *separators);

/* The words of a NULL-ended table. */
struct strings strings_from_table(struct pool *pool, const char *const *table);

bool counts_contain(const struct counts *list, unsigned value);

/* NULL when absent. */
const struct setting *settings_find(const struct settings *list, const char *key);
const char *settings_get(const struct settings *list, const char *key, const char *fallback);

/* Sets or replaces, with copies. */
struct setting *settings_set(struct pool *pool, struct settings *list, const char *key,
			     const char *value);

/* In natural order: sd2 before sd10. */
void strings_sort(struct strings *list);

/* The same keys and values, in any order. */
bool settings_equal(const struct settings *a, const struct settings *b);

#endif
