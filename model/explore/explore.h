/* Answers a buyer's question: the best build, and how it compares with the rest. */
#ifndef RIGFIT_MODEL_EXPLORE_EXPLORE_H
#define RIGFIT_MODEL_EXPLORE_EXPLORE_H

#include "model/explore/bays.h"
#include "model/explore/relax.h"

/* A daisy chain that is longer than the paper's is nothing to compare a build with. */
#define EXPLORE_LONGEST_BASELINE 10U

/* It refers to itself, so it must not move. */
struct exploration {
	struct question question; /* with its limits in IOPS */
	struct duties duties;
	struct candidates candidates;
	bool found_the_load; /* the question has a p99 but no target, so its target is the highest
				that passes */

	struct stock stock;	  /* of the best build, or of the nearest miss */
	double count;		  /* of the ways to cable that */
	bool exhaustive;	  /* no better build can exist */
	struct build baseline;	  /* one daisy chain on the first card type */
	const struct build *best; /* NULL if none is feasible */
	struct prediction answer; /* the best one under the goal's duty; at the target's load if
				     there is a p99 */
	struct bay_maps shelves;  /* of the best one */
	struct builds builds;	  /* of that stock: the feasible first, each group from the best */
	struct builds rivals;	  /* the best of each other level */
	struct build
		*exposed; /* the best if it need not survive an enclosure or a card; may be NULL */
	struct builds pareto; /* of IOPS, cores and cost */
	bool pareto_is_whole; /* or else of the builds that the search came across */
	bool has_protection;
	struct remedies remedies; /* if no build passes */
	struct strings assumptions;
};

bool explore(struct pool *pool, const struct question *question, struct exploration *exploration,
	     struct error *err);

#endif
