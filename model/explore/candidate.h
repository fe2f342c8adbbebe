/* A design with each card's models for it, in which an array is one of its units. */
#ifndef RIGFIT_MODEL_EXPLORE_CANDIDATE_H
#define RIGFIT_MODEL_EXPLORE_CANDIDATE_H

#include "model/explore/design.h"
#include "model/predict/answer.h"
#include "model/predict/arrivals.h"

/* A workload, or a mix of two, by the names that every card's profile has. */
struct duty {
	const char *name;
	const char *kinds[ARRIVALS_MOST_KINDS]; /* the second is NULL unless it is a mix */
	double share;				/* of the first */
};

struct duties {
	struct duty *items; /* the goal's comes first */
	size_t count;
};

enum health {
	HEALTH_WHOLE,
	HEALTH_REBUILDING, /* whole arrays, on links that also carry a rebuild */
	HEALTH_SICK,	   /* the array that has lost a drive */
	HEALTHS,
};

struct candidate {
	struct pool *pool;
	struct design design;
	const char *name;
	const struct duties *duties;
	size_t types;
	const struct profile **profiles; /* by health and type; all but the whole ones only for a
					    degraded question */
	unsigned full_units;		 /* of an enclosure */
	struct reals *offers; /* by health, type, duty and end, then by units; 0 until worked out */
};

struct candidates {
	struct candidate *items;
	size_t count;
};

/* `duties` must outlast them. */
bool candidates_for(struct pool *pool, const struct question *question, const struct duties *duties,
		    struct candidates *candidates, struct error *err);

/* Where a figure is looked up. */
struct lookup {
	enum health health;
	size_t type;
	size_t duty;
	enum end end;
};

/* Of the duty's first or second kind; NULL if it has no second. */
const struct workload_model *candidate_model(const struct candidate *candidate, struct lookup at,
					     size_t kind);

/* The chain that so many units fill. */
struct chain candidate_chain(const struct candidate *candidate, unsigned units);

/* What that chain gives before what it shares with others; not at the high end. */
double candidate_offer_iops(const struct candidate *candidate, struct lookup at, unsigned units);

/* What all chains of a build of so many units are held to. */
double candidate_shared_iops(const struct candidate *candidate, struct lookup at, unsigned units,
			     bool is_one_chain);

/* The drive operations of an array that has lost a drive, over a whole one's. */
double candidate_sick_operations(const struct candidate *candidate, size_t duty);

/* The duty's requests on these chains, each of the type in `types`. Returns how many kinds there
 * are. */
size_t candidate_traffic(struct pool *pool, const struct candidate *candidate, struct lookup at,
			 const struct architecture *chains, const unsigned *types, bool at_random,
			 struct traffic *kinds);

#endif
