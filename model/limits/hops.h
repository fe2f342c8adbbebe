/* What a request costs the card, by the position that it goes to. */
#ifndef RIGFIT_MODEL_LIMITS_HOPS_H
#define RIGFIT_MODEL_LIMITS_HOPS_H

#include "model/data/load.h"

/* A load that filled the card: its requests a second to each position from `first` on. */
struct card_fill {
	struct reals iops;
	unsigned first;
	bool is_probe; /* a probe's request may cost the card another time than the workload's */
};

struct card_fills {
	struct card_fill *items;
	size_t count;
};

struct hop_knot {
	unsigned enclosures;
	double cost;  /* the mean over a full chain; the chassis's is 1 */
	double doubt; /* of the logarithm of what the card then gives */
};

struct hops {
	struct hop_knot *items; /* rising, from 1 enclosure */
	size_t count;
	unsigned measured; /* the longest chain with a fill; at 0 or 1 the costs are the paper's
			    */
};

/*
 * `chassis_iops` gets the card's rate at position 0, by the workload's fills if there are any,
 * or else by the probes'; NaN if there is none.
 */
struct hops hops_fit(struct pool *pool, const struct card_fills *fills, double *chassis_iops);

/* For a chain whose arrays fill all enclosures but the last, or are spread evenly if too few. */
struct hop_knot hops_of_chain(const struct hops *hops, const struct chain *chain,
			      unsigned full_arrays);

double hops_position_cost(const struct hops *hops, unsigned position);

#endif
