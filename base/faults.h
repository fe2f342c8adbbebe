/* All that is wrong with an input, so that the user can mend it in one go. */
#ifndef RIGFIT_BASE_FAULTS_H
#define RIGFIT_BASE_FAULTS_H

#include "base/error.h"
#include "base/lists.h"

/* Starts as { .pool = pool }. */
struct faults {
	struct pool *pool;
	struct strings texts;
};

/* As "FILE:LINE: cause". Each text is kept once. */
void faults_add(struct faults *faults, const char *file, unsigned line, const char *format, ...)
	PRINTF_LIKE(4, 5);
void faults_add_error(struct faults *faults, const struct error *err);

/* Whether there are so many that looking for more is a waste of time. */
bool faults_are_full(const struct faults *faults);

/* Fails, with one on each line and in the order of their lines, if there are any. */
bool faults_check(struct faults *faults, struct error *err);

#endif
