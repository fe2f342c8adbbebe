/* A profile as it would be with other hardware. */
#include "model/predict/what_if.h"

#include <math.h>

#include "base/units.h"
#include "model/limits/ceilings.h"

static void ask_host(struct pool *pool, double cores, struct workload_model *model)
{
	struct host_model *host = &model->limits.host;

	if (cores == host->cores && model->family == MODEL_LIMITS)
		return;
	/* A full host left its other cores to other programs. */
	host->is_full = false;
	host->seen_iops *= fmin(cores / host->cores, 1);
	host->cores = cores;
	model->asks_host = true;
	if (isinf(cores))
		strings_add(pool, &model->assumptions,
			    "the host has as many cores as the load needs");
	else if (model->cpu.basis == BASIS_UNKNOWN)
		strings_add(pool, &model->caveats,
			    "its CPU use is unknown, so --host-cores changes nothing");
	else
		strings_addf(pool, &model->assumptions,
			     "the host has %g cores like the profiled one's, and jobs enough to "
			     "use them",
			     cores);
}

/* The paper's model has one figure for the card. */
static void ask_chassis_card(double drive_iops, struct workload_model *model)
{
	struct chassis_model *chassis = &model->chassis;

	chassis->iops = chassis->peak_iops = chassis->last_iops =
		drive_iops / model->limits.demand.drive_requests;
	chassis->basis = BASIS_ASSUMED;
	EACH(summary, model->measured)
		model->array_limit_iops =
			fmax(model->array_limit_iops, summary->iops / summary->load.arrays);
	model->measured = (struct summaries){ 0 };
}

static bool ask_limits(struct pool *pool, struct stated limits, const struct rig *rig,
		       struct workload_model *model, struct error *err)
{
	const struct strings texts = stated_describe(pool, &limits);
	struct network *network = &model->limits;

	if ((limits.link_bytes_per_s > 0 || limits.pcie_bytes_per_s > 0 ||
	     limits.bridge_bytes_per_s > 0) &&
	    !(demand_link_bytes(&network->demand) > 0))
		return FAIL_INPUT(err,
				  "--limit: the size of a request of \"%s\" is unknown, so a "
				  "bandwidth says nothing of its IOPS",
				  model->name);
	if (!texts.count)
		return true;
	strings_addf(pool, &model->assumptions, "as stated, %s",
		     strings_join(pool, &texts, ", and "));
	if (limits.card_iops > 0 && model->family == MODEL_CHASSIS) {
		ask_chassis_card(limits.card_iops, model);
		limits.card_iops = 0;
	}
	if (limits.card_iops > 0 && network->curve_kind == RESOURCE_CARD)
		network->follows_curve = false;
	ceilings_add_stated(pool, &limits, rig, true, network);
	/* A bridge that was found by its requests is the one that is now stated by its bytes. */
	EACH(resource, network->resources)
		if (limits.bridge_bytes_per_s > 0 && resource->sharing == SHARED_BY_ALL &&
		    !resource->is_asked)
			resource->iops = INFINITY;
	network->corrections.count = 0;
	return true;
}

bool what_if_apply(struct pool *pool, const struct what_if *what_if, struct profile *profile,
		   struct error *err)
{
	const bool asks = what_if->host_cores > 0 || stated_describe(pool, &what_if->limits).count;

	EACH(model, profile->workloads) {
		if (what_if->family != MODEL_AUTO)
			model->family = what_if->family;
		else if (asks && model->family == MODEL_CURVE)
			model->family = MODEL_LIMITS;
		if (model->family != MODEL_CHASSIS && !model->curve.knots.count)
			return FAIL_INPUT(err, "--model: \"%s\" has only the chassis model",
					  profile->rig.name);
		if (model->family == MODEL_CURVE && asks && what_if->limits.card_iops > 0)
			return FAIL_INPUT(
				err, "--limit card: the curve knows no card; use --model limits");
		if (what_if->host_cores > 0)
			ask_host(pool, what_if->host_cores, model);
		if (!ask_limits(pool, what_if->limits, &profile->rig, model, err))
			return false;
	}
	return true;
}

void what_if_rescale(struct pool *pool, struct network *network, double worth, double yield,
		     double bytes_yield, unsigned full_arrays)
{
	const struct resources measured = network->resources;
	struct host_model *host = &network->host;

	network->resources = (struct resources){ 0 };
	EACH(old, measured) {
		struct resource resource = *old;

		if (resource.sharing != SHARED_BY_ARRAY) {
			resource.iops *= resource.counts_bytes ? bytes_yield : yield;
		} else if (resource.kind != RESOURCE_PACE) {
			/* Whatever held the measured array, its drives did that much. */
			if (resource.proof != PROOF_REACHED && resource.kind != RESOURCE_DRIVES)
				continue;
			resource.kind = RESOURCE_DRIVES;
			resource.iops *= worth * yield;
		}
		resources_offer(pool, &network->resources, resource);
	}
	network->corrections.count = 0;
	network->demand.drive_requests /= yield;
	network->demand.drive_read_bytes /= bytes_yield;
	network->demand.drive_write_bytes /= bytes_yield;
	network->in_flight *= fmax(worth, 1);
	network->full_arrays = full_arrays;
	network->fullest_arrays = arrays_at_worth(network->fullest_arrays, worth);
	network->probed_arrays = arrays_at_worth(network->probed_arrays, worth);
	host->at_iops *= yield;
	host->seen_iops *= yield;
	host->at_arrays = arrays_at_worth(host->at_arrays, worth);
	host->growth *= worth;
}
