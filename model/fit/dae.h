/* The paper's DAE model: each enclosure added to a chain takes a share off the chain's IOPS. */
#ifndef RIGFIT_MODEL_FIT_DAE_H
#define RIGFIT_MODEL_FIT_DAE_H

#include "model/basis.h"
#include "model/data/summary.h"
#include "model/fit/goodness.h"

struct dae_model {
	struct reals losses; /* of the first added DAE, the second, ...; never empty */
	enum basis basis;
	struct goodness goodness;
};

/* Falls back on the paper's 10% and 20%, marked assumed, if only the chassis was measured. */
struct dae_model dae_fit(struct pool *pool, const struct points *points,
			 const struct summaries *summaries, double chassis_iops);

/* The paper's losses. */
struct dae_model dae_assumed(struct pool *pool);

/* The share taken by the DAE at this position, from 1. The last loss repeats; a gain does not. */
double dae_loss(const struct dae_model *dae, unsigned hop);

/* Share of the chassis's IOPS that a chain of this length keeps. */
double dae_chain_share(const struct dae_model *dae, unsigned length);
enum basis dae_chain_basis(const struct dae_model *dae, unsigned length);

#endif
