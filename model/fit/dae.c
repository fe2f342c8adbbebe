/* The paper's DAE model: each enclosure added to a chain takes a share off the chain's IOPS. */
#include "model/fit/dae.h"

#include <math.h>

static const double paper_losses[] = { 0.10, 0.20 };

struct dae_model dae_assumed(struct pool *pool)
{
	struct dae_model dae = { .basis = BASIS_ASSUMED };

	for (size_t i = 0; i < COUNT_OF(paper_losses); i++)
		*APPEND(pool, dae.losses) = paper_losses[i];
	return dae;
}

double dae_loss(const struct dae_model *dae, unsigned hop)
{
	if (hop <= dae->losses.count)
		return dae->losses.items[hop - 1];
	return fmax(dae->losses.items[dae->losses.count - 1], 0);
}

double dae_chain_share(const struct dae_model *dae, unsigned length)
{
	double share = 1.0;

	for (unsigned hop = 1; hop < length; hop++)
		share *= 1.0 - dae_loss(dae, hop);
	return share;
}

enum basis dae_chain_basis(const struct dae_model *dae, unsigned length)
{
	if (length <= 1)
		return BASIS_FITTED;
	return basis_weaker(dae->basis,
			    length - 1 > dae->losses.count ? BASIS_EXTRAPOLATED : BASIS_FITTED);
}

/*
 * A chain that was never loaded whole, from its enclosures alone. With an even load on a shared
 * card the costs of requests add, which makes it the harmonic mean.
 */
static double chain_from_alone(const struct summaries *summaries, double chassis_iops,
			       unsigned length)
{
	double cost = 1 / chassis_iops;

	for (unsigned position = 1; position < length; position++) {
		const struct summary *alone = summaries_fullest(summaries, position, 1);

		if (!alone)
			return NAN;
		cost += 1 / alone->iops;
	}
	return length / cost;
}

/* Lengths that were passed over share the loss up to the next known one evenly. */
static void fit_losses(struct pool *pool, const struct summaries *summaries, double chassis_iops,
		       struct dae_model *dae)
{
	double shorter_iops = chassis_iops;
	unsigned longest = 1;

	EACH(summary, *summaries)
		longest = MAX_OF(longest, summary->load.position + summary->load.enclosures);
	for (unsigned length = 2; length <= longest; length++) {
		const struct summary *chain = summaries_fullest(summaries, 0, length);
		const double iops =
			chain ? chain->iops : chain_from_alone(summaries, chassis_iops, length);
		const size_t hops = length - 1 - dae->losses.count;

		if (isnan(iops))
			continue;
		if (!chain || hops > 1)
			dae->basis = BASIS_DERIVED;
		for (size_t hop = 0; hop < hops; hop++)
			*APPEND(pool, dae->losses) = 1 - pow(iops / shorter_iops, 1 / (double)hops);
		shorter_iops = iops;
	}
}

struct dae_model dae_fit(struct pool *pool, const struct points *points,
			 const struct summaries *summaries, double chassis_iops)
{
	struct dae_model dae = { .basis = BASIS_FITTED };
	struct comparison comparison = { 0 };

	fit_losses(pool, summaries, chassis_iops, &dae);
	if (!dae.losses.count)
		dae = dae_assumed(pool);
	EACH(point, *points)
		if (point->load.position == 0 && point->load.enclosures > 1)
			comparison_add(pool, &comparison, point->iops,
				       chassis_iops *
					       dae_chain_share(&dae, point->load.enclosures));
	dae.goodness = comparison_goodness(&comparison);
	return dae;
}
