/* Comparing and tidying words. */
#ifndef RIGFIT_BASE_WORDS_H
#define RIGFIT_BASE_WORDS_H

#include <stdbool.h>

#include "base/pool.h"

/* Two NULLs are equal. */
bool words_equal(const char *a, const char *b);
bool words_start_with(const char *text, const char *prefix);
bool words_end_with(const char *text, const char *suffix);

/* These two work in place. */
char *words_trim(char *text);
char *words_lower(char *text);

const char *words_replace(struct pool *pool, const char *text, const char *old, const char *new);

/* The index of `word` in a NULL-ended table, in any letter case, or -1. */
int words_index(const char *const *table, const char *word);

/* A short file name for any text. Different texts get different names. */
const char *words_slug(struct pool *pool, const char *text);

/* "1 array", "6 arrays" */
const char *words_count(struct pool *pool, size_t count, const char *noun);

/* With single blanks between the words; NULL for NULL, or for no words. */
const char *words_squeeze(struct pool *pool, const char *text);

/* Reads whole numbers between blanks, as /proc has them. False if there are too few. */
bool words_read_numbers(const char *text, double *numbers, size_t count);

#endif
