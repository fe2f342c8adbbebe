/* The limits model as a part of a profile's JSON. */
#include "formats/network_file.h"

#include <math.h>

#define OWNER struct resource
static const struct field resource_fields[] = {
	{ FIELD("name", ENUM, kind), .names = resource_names, .required = true },
	{ FIELD("shared_by", ENUM, sharing), .names = sharing_names, .required = true },
	{ FIELD("evidence", ENUM, proof), .names = proof_names, .required = true },
	{ FIELD("iops", AMOUNT, iops), .required = true },
	{ FIELD("doubt_below", AMOUNT, doubt_below), .required = true },
	{ FIELD("doubt_above", AMOUNT, doubt_above), .required = true },
	{ FIELD("position", COUNT, position) },
	{ FIELD("counts_bytes", BOOL, counts_bytes) },
	{ 0 },
};
#undef OWNER

#define OWNER struct hop_knot
static const struct field hop_fields[] = {
	{ FIELD("enclosures", COUNT, enclosures), .required = true },
	{ FIELD("cost", AMOUNT, cost), .required = true },
	{ FIELD("doubt", AMOUNT, doubt), .required = true },
	{ 0 },
};
#undef OWNER

#define OWNER struct host_model
static const struct field host_fields[] = {
	{ FIELD("cores", AMOUNT, cores) },	 { FIELD("at_iops", AMOUNT, at_iops) },
	{ FIELD("at_cores", AMOUNT, at_cores) }, { FIELD("at_arrays", COUNT, at_arrays) },
	{ FIELD("power", AMOUNT, power) },	 { FIELD("growth", AMOUNT, growth) },
	{ FIELD("doubt", AMOUNT, doubt) },	 { FIELD("seen_iops", AMOUNT, seen_iops) },
	{ FIELD("smt", BOOL, has_smt) },	 { FIELD("full", BOOL, is_full) },
	{ FIELD("spins", BOOL, spins) },	 { 0 },
};
#undef OWNER

#define OWNER struct request_demand
static const struct field demand_fields[] = {
	{ FIELD("bytes", AMOUNT, bytes) },
	{ FIELD("read_share", AMOUNT, read_share) },
	{ FIELD("drive_requests", AMOUNT, drive_requests) },
	{ FIELD("drive_read_bytes", AMOUNT, drive_read_bytes) },
	{ FIELD("drive_write_bytes", AMOUNT, drive_write_bytes) },
	{ FIELD("basis", ENUM, basis), .names = basis_names },
	{ 0 },
};
#undef OWNER

#define OWNER struct correction
static const struct field correction_fields[] = {
	{ FIELD("arrays", COUNT, load.arrays), .required = true },
	{ FIELD("enclosures", COUNT, load.enclosures), .required = true },
	{ FIELD("position", COUNT, load.position) },
	{ FIELD("of_chain", AMOUNT, of_chain), .required = true },
	{ FIELD("of_host", AMOUNT, of_host), .required = true },
	{ 0 },
};
#undef OWNER

#define OWNER struct network
const struct field network_fields[] = {
	{ FIELD("resources", LIST, resources), FIELD_ITEMS(resource_fields, struct resource) },
	{ FIELD("demand", OBJECT, demand), .fields = demand_fields },
	{ FIELD("host", OBJECT, host), .fields = host_fields },
	{ FIELD("in_flight", AMOUNT, in_flight) },
	{ FIELD("fixed_jobs", BOOL, has_fixed_jobs) },
	{ FIELD("fullest_arrays", COUNT, fullest_arrays) },
	{ FIELD("probed_arrays", COUNT, probed_arrays) },
	{ FIELD("full_arrays", COUNT, full_arrays) },
	{ FIELD("follows_curve", BOOL, follows_curve) },
	{ FIELD("curve_resource", ENUM, curve_kind), .names = resource_names },
	{ FIELD("measured_enclosures", COUNT, hops.measured) },
	{ FIELD("chain_costs", LIST, hops), FIELD_ITEMS(hop_fields, struct hop_knot) },
	{ FIELD("corrections", LIST, corrections),
	  FIELD_ITEMS(correction_fields, struct correction) },
	{ 0 },
};
#undef OWNER

#define MOST_RESOURCES 16

bool network_check(const struct network *network, struct error *err)
{
	const struct host_model *host = &network->host;

	if (network->resources.count > MOST_RESOURCES)
		return FAIL_INPUT(err, "resources: expected at most %d", MOST_RESOURCES);
	EACH(resource, network->resources)
		if (resource->iops <= 0 || resource->kind == RESOURCE_HOST)
			return FAIL_INPUT(
				err, "resources: expected iops above 0, and no host among them");
	EACH(knot, network->hops)
		if (knot->cost <= 0 ||
		    (knot > network->hops.items && knot->enclosures <= knot[-1].enclosures))
			return FAIL_INPUT(
				err, "chain_costs: expected rising enclosures, and costs above 0");
	EACH(correction, network->corrections)
		if (correction->of_chain <= 0 || correction->of_host <= 0)
			return FAIL_INPUT(err, "corrections: expected factors above 0");
	if (host->cores <= 0 || host->at_iops <= 0 || host->at_cores <= 0 ||
	    (host->at_iops > 0 && !(host->at_cores + host->growth + host->doubt > 0 &&
				    host->power <= 1 && (host->power > 0 || host->spins))))
		return FAIL_INPUT(err, "host: is incomplete; fit the profile again");
	return (network->demand.drive_requests > 0 && network->full_arrays &&
		network->in_flight >= 0) ||
	       FAIL_INPUT(err, "demand: is incomplete; fit the profile again");
}
