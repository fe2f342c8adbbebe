/* The best ways to cable a stock: the question's limits, as figures of single chains. */
#ifndef RIGFIT_MODEL_EXPLORE_CABLING_H
#define RIGFIT_MODEL_EXPLORE_CABLING_H

#include "model/explore/stock.h"

/* A build may fall short of a limit by so much, which is the error of the arithmetic. */
#define CABLING_SLACK 1e-9

/* What the searches of one answer may still spend, in steps of the search. */
struct effort {
	long steps;
	bool gave_up; /* so that better builds may exist */
};

/* The best `wanted` that meet every limit, best first. `longest` is the longest chain to try. */
struct layouts cabling_best(struct pool *pool, const struct stock *stock, unsigned longest,
			    size_t wanted, struct effort *effort);

/* More than any layout of it gives at that lookup, of any type. It is quick. */
double cabling_bound_iops(const struct stock *stock, struct lookup at);

#endif
