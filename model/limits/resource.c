/* Resources and their ceilings. */
#include "model/limits/resource.h"

#include <math.h>

#include "model/fit/curve.h"

const char *const resource_names[] = { "unknown", "pace", "depth", "drives", "md",
				       "card",	  "link", "pcie",  "host",   NULL };
const char *const sharing_names[] = { "array", "chain", "all", NULL };
const char *const proof_names[] = { "reached", "probed",   "projected", "stated",
				    "nominal", "at least", NULL };

double resource_iops(const struct resource *resource, enum end end, double more_doubt)
{
	if (end == END_LOW)
		return resource->iops / exp(Z_90 * hypot(resource->doubt_below, more_doubt));
	if (resource->proof == PROOF_AT_LEAST)
		return INFINITY;
	return resource->iops *
	       (end == END_HIGH ? exp(Z_90 * hypot(resource->doubt_above, more_doubt)) : 1);
}

struct resource *resources_find(const struct resources *resources, const struct resource *like)
{
	EACH(resource, *resources)
		if (resource->kind == like->kind && resource->sharing == like->sharing &&
		    resource->position == like->position &&
		    resource->counts_bytes == like->counts_bytes)
			return resource;
	return NULL;
}

struct resource *resources_offer(struct pool *pool, struct resources *resources,
				 struct resource resource)
{
	struct resource *known = resources_find(resources, &resource);

	if (!(resource.iops > 0 && isfinite(resource.iops)))
		return known;
	if (!known)
		known = APPEND(pool, *resources);
	else if (!resource.is_asked &&
		 (known->proof < resource.proof ||
		  (known->proof == resource.proof && known->iops > resource.iops)))
		return known;
	*known = resource;
	return known;
}

const char *resource_describe(enum resource_kind kind)
{
	static const char *const texts[RESOURCE_KINDS] = {
		"something unknown", "the workload's pace",
		"the queue depth",   "the drives",
		"the md thread",     "the card",
		"the link",	     "PCIe",
		"the host's CPU",
	};

	return texts[kind];
}

enum basis proof_basis(enum proof proof)
{
	static const enum basis bases[] = {
		[PROOF_REACHED] = BASIS_FITTED,		[PROOF_PROBED] = BASIS_DERIVED,
		[PROOF_PROJECTED] = BASIS_EXTRAPOLATED, [PROOF_STATED] = BASIS_ASSUMED,
		[PROOF_NOMINAL] = BASIS_ASSUMED,	[PROOF_AT_LEAST] = BASIS_DERIVED,
	};

	return bases[proof];
}
