/* An exploration as a decision: its sentences and its tables, for the terminal and the page alike.
 */
#ifndef RIGFIT_PLOTS_DECISION_H
#define RIGFIT_PLOTS_DECISION_H

#include "model/explore/explore.h"
#include "plots/sheet.h"

/* "4,3,3", or "4 on a, 3 on b" where there are several card types. */
const char *decision_chains(struct pool *pool, const struct build *build);

/* What to buy and what it gives; or else the smallest change that would let a build pass. */
const char *decision_sentence(struct pool *pool, const struct exploration *exploration);

/* Further sentences: the bottleneck, the price of surviving, the daisy chain, the other remedies.
 */
struct strings decision_remarks(struct pool *pool, const struct exploration *exploration);

/* These three have only headings if no build passes. The first has each limit as it was understood,
 * beside the best build's figure. */
struct sheet decision_limits(struct pool *pool, const struct exploration *exploration);
struct sheet decision_parts(struct pool *pool, const struct exploration *exploration);
struct sheet decision_bays(struct pool *pool, const struct exploration *exploration);

/* `with_levels` is for builds of several designs. */
struct sheet decision_builds(struct pool *pool, const struct builds *builds, bool with_levels);

/* Only headings, unless the exploration has its protection. */
struct sheet decision_protection(struct pool *pool, const struct exploration *exploration);

struct purchase {
	const char *name;
	double count;
	double price;
};

struct purchases {
	struct purchase *items;
	size_t count;
};

struct purchases decision_purchases(struct pool *pool, const struct build *build);

/* Whether its level and width were measured, or derived. */
enum basis decision_level_basis(const struct build *build);

#endif
