/* The chance that so many failed cells, anywhere, lose data. */
#ifndef RIGFIT_MODEL_GRID_ODDS_H
#define RIGFIT_MODEL_GRID_ODDS_H

#include "model/grid/schemes.h"

struct odds_row {
	unsigned failures;
	double chance;
	double low; /* the 95% interval of a simulated chance; an exact one's is itself */
	double high;
	bool exact;
};

struct odds {
	struct odds_row *items; /* for 1 failure, 2, ... */
	size_t count;
	unsigned trials; /* 0 if every row is exact */
};

struct odds_effort {
	unsigned most_failures;
	unsigned trials;
	unsigned seed;
	double enumerate; /* up to so many patterns are tried one by one */
};

#define ODDS_MOST_FAILURES 400U

/* As much as takes about a second at most, whatever the shape. */
struct odds_effort odds_usual_effort(const struct shape *shape);

struct odds odds_of(struct pool *pool, const struct scheme *scheme,
		    const struct odds_effort *effort);

#endif
