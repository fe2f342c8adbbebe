/* So many arrays of one design, and what each chain of them would give. */
#ifndef RIGFIT_MODEL_EXPLORE_STOCK_H
#define RIGFIT_MODEL_EXPLORE_STOCK_H

#include "model/explore/candidate.h"
#include "model/explore/search.h"

/* What is bought, before it is cabled. */
struct stock {
	const struct candidate *candidate;
	const struct question *question;
	unsigned arrays;
	unsigned units;
	unsigned equal_chains; /* so many that hold the same; 0: every enclosure but one is full */
	unsigned enclosures;
	bool is_even; /* every drive gets the same load, so the slowest chain holds back the others
		       */
};

struct stock stock_of(const struct candidate *candidate, const struct question *question,
		      unsigned arrays, unsigned equal_chains);

/* Whether its units make so many equal chains, in a way that full enclosures do not. */
bool stock_can_be_dealt(const struct stock *stock, unsigned chains);

unsigned stock_ssds(const struct stock *stock);
double stock_usable_bytes(const struct stock *stock);

/* With the cards of a layout, which may be empty. NaN without prices. */
double stock_cost(const struct stock *stock, const struct layout *layout);

/* The units in a chain. A part-full enclosure ends the first, which is the longest. */
unsigned stock_chain_units(const struct stock *stock, unsigned length, bool is_first);

/* The most that a chain may have, if no array is to be lost with it. */
unsigned stock_safe_units(const struct stock *stock);

/* Where the question's targets are looked up: degraded, or at the low end, if it says so. */
struct lookup stock_held(const struct stock *stock, size_t type, size_t duty);

/* The whole build's IOPS at which a chain of so many units is full, or what it shares, under an
 * even load. */
double stock_even_iops(const struct stock *stock, struct lookup at, unsigned units);

/* The share of all requests at the target's load that go to such a chain and take longer than the
 * p99 allows. */
double stock_late_share(const struct stock *stock, unsigned type, unsigned units, bool is_first);

/* The duty's prediction on a layout, with each chain giving what it can. */
struct prediction stock_predict(struct pool *pool, const struct stock *stock,
				const struct layout *layout, size_t duty);

/* The same for the goal's duty at its target's load, arriving at random. */
struct prediction stock_predict_at_load(struct pool *pool, const struct stock *stock,
					const struct layout *layout);

/* The layout's IOPS, evenly loaded or not, as the tables have them. */
double stock_iops(const struct stock *stock, const struct layout *layout, struct lookup at);

#endif
