/* What the tests on seeded fast rigs share. */
#ifndef RIGFIT_T_UNIT_SEEDS_H
#define RIGFIT_T_UNIT_SEEDS_H

#include <stdio.h>
#include <stdlib.h>

#include "t/fast/lab.h"
#include "t/fast/replay.h"
#include "t/unit/unit.h"

static const char *const builds[] = { "4", "8", "2,2", "4,4" };

static inline double setting(const char *name, double usual)
{
	const char *text = getenv(name);

	return text ? strtod(text, NULL) : usual;
}

static inline int by_size(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static inline double quantile(struct reals *errors, double share)
{
	if (!errors->count)
		return NAN;
	qsort(errors->items, errors->count, sizeof(double), by_size);
	return errors->items[(size_t)(share * (double)(errors->count - 1) + 0.5)];
}

static inline struct architecture architecture_of(struct pool *pool, const char *chains)
{
	struct architecture architecture = { 0 };

	for (const char *next = chains; *next; next++)
		if (*next != ',')
			*APPEND(pool, architecture) =
				(struct chain){ (unsigned)(*next - '0'),
						(unsigned)(*next - '0') * FAST_BAYS, 0 };
	return architecture;
}

#endif
