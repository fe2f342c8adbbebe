/* What the user may have meant by a word that is not known. */
#ifndef RIGFIT_BASE_SUGGEST_H
#define RIGFIT_BASE_SUGGEST_H

#include "base/lists.h"

/* NULL if none of the valid words is near. */
const char *suggest_nearest(const char *word, const struct strings *valid);

/* `did you mean "x"?` if one of the valid words is near, or else a list of them. */
const char *suggest_word(struct pool *pool, const char *word, const struct strings *valid);

#endif
