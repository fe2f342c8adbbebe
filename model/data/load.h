/* Which arrays are busy, and how they are cabled. */
#ifndef RIGFIT_MODEL_DATA_LOAD_H
#define RIGFIT_MODEL_DATA_LOAD_H

#include "base/lists.h"

#define MOST_ARRAYS 100000U
#define MOST_ENCLOSURES 1000U

/* Which arrays are busy: those in `enclosures` neighbours, the nearest at `position`. */
struct load {
	unsigned arrays;
	unsigned enclosures;
	unsigned position;
	const char *chains; /* "3,3" if the enclosures are behind several cards, or else NULL */
};

struct loads {
	struct load *items;
	size_t count;
};

/* The enclosures behind one card, and the busy arrays in them. */
struct chain {
	unsigned enclosures;
	unsigned arrays;
	unsigned position; /* of the first; above 0 only for a DAE that is measured alone */
};

struct architecture {
	struct chain *items;
	size_t count;
};

bool load_equal(const struct load *a, const struct load *b);

/* How many arrays that are each `worth` of these make the same load. */
unsigned arrays_at_worth(unsigned arrays, double worth);

/* Arrays in the chassis alone. */
bool load_is_chassis(const struct load *load);

/* "6 arrays", "8 arrays at position 2 alone", "16 arrays in a chain of 2" */
const char *load_describe(struct pool *pool, const struct load *load);

static inline struct chain load_chain(const struct load *load)
{
	return (struct chain){ load->enclosures, load->arrays, load->position };
}

static inline struct load chain_load(const struct chain *chain)
{
	return (struct load){ chain->arrays, chain->enclosures, chain->position, NULL };
}

/* An order, as for qsort(): by position, then enclosures, then arrays. */
int load_compare(const struct load *a, const struct load *b);

#endif
