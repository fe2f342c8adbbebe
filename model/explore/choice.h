/* The best of all designs, sizes and cablings that a question allows. */
#ifndef RIGFIT_MODEL_EXPLORE_CHOICE_H
#define RIGFIT_MODEL_EXPLORE_CHOICE_H

#include "model/explore/cabling.h"

/* A stock and its cabling, with what ranks it. */
struct pick {
	struct stock stock;
	struct layout layout; /* empty if there is no such build */
	double cost;
	double iops; /* by the goal: all of them, or as many as if every array were the worst */
};

struct pick pick_of(const struct stock *stock, struct layout layout);

/* Below 0 if `a` is the better answer to its question, and 0 if neither is. */
int pick_compare(const struct pick *a, const struct pick *b);

/* Why a design can never meet the question, or NULL. */
const char *choice_fault(struct pool *pool, const struct candidate *candidate,
			 const struct question *question);

struct array_range {
	unsigned least;
	unsigned most;	  /* below `least` if no count will do */
	unsigned longest; /* chain to try */
};

struct array_range choice_range(const struct candidate *candidate, const struct question *question);

/*
 * The best build of these candidates; or any that passes, which is quicker to find. Its layout is
 * in `pool`, and its stock refers to the question.
 */
struct pick choice_best(struct pool *pool, const struct candidates *candidates,
			const struct question *question, bool is_any_enough, struct effort *effort);

#endif
