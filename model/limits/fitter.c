/* What the steps of the limits model's fit share. */
#include "model/limits/fitter.h"

double fitter_smooth_iops(const struct fitter *f, const struct summary *summary)
{
	return load_is_chassis(&summary->load) && f->from->curve->knots.count
		       ? curve_estimate(f->from->curve, f->from->dae, &summary->load).iops
		       : summary->iops;
}

double fitter_share_of(const struct fitter *f, const struct resource *resource,
		       const struct summary *summary)
{
	const struct chain chain = load_chain(&summary->load);

	return summary->iops /
	       (resource->sharing == SHARED_BY_ALL
			? resource_iops(resource, END_LIKELY, 0)
			: network_ceiling_iops(f->network, resource, &chain, END_LIKELY));
}

struct resource *fitter_holder_of(const struct fitter *f, const struct summary *summary)
{
	struct resource *fullest = NULL;

	EACH(resource, f->network->resources)
		if (resource->sharing != SHARED_BY_ARRAY &&
		    fitter_share_of(f, resource, summary) >=
			    (resource->proof == PROOF_NOMINAL ? NEAR_LINE_RATE : NEAR_CEILING) &&
		    (!fullest ||
		     fitter_share_of(f, resource, summary) > fitter_share_of(f, fullest, summary)))
			fullest = resource;
	return fullest;
}

double fitter_kept_by(const struct fitter *f, const struct summary *summary)
{
	return summary->iops / summary->load.arrays / f->first_iops;
}
