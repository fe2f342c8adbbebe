/*
 * Counts and searches the ways to cut enclosures into chains, by branch and bound. It knows
 * nothing of storage: a chain is a length, a type, and figures that add up over chains.
 */
#ifndef RIGFIT_MODEL_EXPLORE_SEARCH_H
#define RIGFIT_MODEL_EXPLORE_SEARCH_H

#include "base/lists.h"

#define SEARCH_MOST_CELLS 6e6

struct link {
	unsigned length;
	unsigned type;
};

/* Longest chain first, and by type within a length: each architecture has one such spelling. */
struct layout {
	struct link *items;
	size_t count;
};

struct layouts {
	struct layout *items;
	size_t count;
};

/* A figure for each kind of chain. The first chain has its own, since it holds the part-full
 * enclosure. */
struct figures {
	double *first; /* both by (length - 1) * types + type */
	double *other;
};

/* The sum of `sign` × figure must reach `least`. */
struct demand {
	struct figures figures;
	double sign;
	double least;
};

enum goal_kind {
	GOAL_SUM,	  /* the most of sign × figure */
	GOAL_EVEN,	  /* the most IOPS for the worst array, then the fewest arrays that bad */
	GOAL_BEST_ARRAYS, /* the most IOPS for the best `arrays` arrays */
};

struct search {
	unsigned enclosures;
	unsigned slots;
	unsigned types;
	unsigned longest;
	struct figures arrays;
	struct figures iops; /* their sum breaks ties */
	enum goal_kind goal;
	struct demand sum; /* for GOAL_SUM */
	double best_arrays;
	struct {
		struct demand *items;
		size_t count;
	} demands;
	struct figures barred; /* above 0 for a chain that no layout may have; may be NULL */
	size_t wanted;
	long steps;   /* that it took */
	bool gave_up; /* set if the search ran out of steps, so that better layouts may exist */
};

/* Exact below 2^53. */
double search_count(unsigned enclosures, unsigned slots, unsigned types);

double search_sum(const struct search *search, const struct figures *figures,
		  const struct layout *layout);

/* Higher is better. */
double search_score(const struct search *search, const struct layout *layout);

/* The best `wanted` layouts that meet every demand, best first. */
struct layouts search_best(struct pool *pool, struct search *search);

#endif
