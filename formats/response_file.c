/* The latency model as a part of a profile's JSON. */
#include "formats/response_file.h"

#include "formats/results_file.h"

#define HEAVIEST_KNOT 0.999

#define OWNER struct response_knot
static const struct field knot_fields[] = {
	{ FIELD("utilization", AMOUNT, busy), .required = true },
	{ FIELD("doubt", AMOUNT, doubt), .required = true },
	{ FIELD("mean_us", AMOUNT, mean_us), .required = true },
	{ FIELD("quantiles_us", REALS, us), .required = true },
	{ 0 },
};
#undef OWNER

#define OWNER struct response
const struct field response_fields[] = {
	{ FIELD("basis", ENUM, basis), .names = basis_names },
	{ FIELD("samples", AMOUNT, samples) },
	{ FIELD("measured_utilization", AMOUNT, measured_busy) },
	{ FIELD("passage_us", AMOUNT, passage_us) },
	{ FIELD("array_iops", AMOUNT, array_iops) },
	{ FIELD("array_doubt", AMOUNT, array_doubt) },
	{ FIELD("chain_iops", AMOUNT, chain_iops) },
	{ FIELD("chain_is_full", BOOL, has_own_limit) },
	{ FIELD("chain_arrays", COUNT, chain.arrays) },
	{ FIELD("chain_enclosures", COUNT, chain.enclosures) },
	{ FIELD("knots", LIST, knots), FIELD_ITEMS(knot_fields, struct response_knot) },
	{ 0 },
};
#undef OWNER

static bool is_sound(const struct response_knot *knot)
{
	EACH(us, knot->us)
		if (!(*us > 0 && *us >= us[us > knot->us.items ? -1 : 0]))
			return false;
	return knot->us.count == QUANTILES && knot->mean_us > 0 && knot->busy <= HEAVIEST_KNOT;
}

bool response_check(const struct response *response, struct error *err)
{
	EACH(knot, response->knots)
		if (!is_sound(knot) ||
		    (knot > response->knots.items ? knot->busy <= knot[-1].busy : knot->busy > 0))
			return FAIL_INPUT(err,
					  "knots: expected utilizations that rise from 0 and stay "
					  "below 1, each with %u rising quantiles",
					  QUANTILES);
	return load_check(&response->chain, err) &&
	       ((response->knots.count > 1 && response->array_iops > 0 &&
		 response->array_doubt + response->passage_us >= 0 && response->chain.arrays &&
		 response->chain.enclosures) ||
		FAIL_INPUT(err, "is incomplete; fit the profile again"));
}
