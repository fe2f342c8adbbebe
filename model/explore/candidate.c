/* A design with each card's models for it. */
#include "model/explore/candidate.h"

#include <math.h>

#include "model/fit/kin.h"
#include "model/predict/offer.h"

/* What a rebuild leaves of a link at least, since md yields to other I/O. */
#define LEAST_LEFT 0.01

/* The paper's model gives one array a whole chassis's IOPS. Where none was measured, each gives its
 * share. */
static void hold_arrays(struct profile *profile)
{
	EACH(model, profile->workloads)
		model->array_limit_iops =
			model->measured.count
				? workload_array_iops(model)
				: model->chassis.iops / profile->rig.arrays_per_enclosure;
}

/* A rebuild reads so many drives in one chain, from end to end. */
static void load_links(struct profile *profile, double bytes_per_s)
{
	EACH(model, profile->workloads) {
		const double iops = bytes_per_s / demand_link_bytes(&model->limits.demand);

		EACH(resource, model->limits.resources)
			if (resource->counts_bytes && resource->sharing != SHARED_BY_ARRAY)
				resource->iops = fmax(resource->iops - fmax(iops, 0),
						      LEAST_LEFT * resource->iops);
	}
}

static bool make_profile(struct pool *pool, const struct question *q, const struct design *design,
			 const struct profile *measured, enum health health,
			 const struct profile **made, struct error *err)
{
	struct profile *profile = profile_copy(pool, measured);
	struct raid_array array = design->array;

	*made = profile;
	array.failed = health == HEALTH_SICK && design->spare_drives;
	hold_arrays(profile);
	if ((design->is_known &&
	     !restate_profile(pool, profile, &array, design->unit_drives, &q->drives, err)) ||
	    !what_if_apply(pool, &q->what_if, profile, err))
		return false;
	if (health == HEALTH_REBUILDING)
		load_links(profile,
			   q->rebuild_bytes_per_s *
				   design_rebuild_reads(design, q->survive != DOMAIN_NONE));
	return true;
}

static bool check_duties(const struct candidate *c, struct error *err)
{
	EACH(duty, *c->duties)
		for (size_t i = 0; i < c->types * ARRIVALS_MOST_KINDS; i++)
			if (duty->kinds[i / c->types] &&
			    !profile_find(c->profiles[i % c->types], duty->kinds[i / c->types]))
				return FAIL_INPUT(err,
						  "\"%s\" cannot be worked out for %s: its mix of "
						  "reads and writes is unknown",
						  duty->name, c->name);
	return true;
}

bool candidates_for(struct pool *pool, const struct question *q, const struct duties *duties,
		    struct candidates *candidates, struct error *err)
{
	const size_t types = q->cards.count;
	struct designs designs;

	*candidates = (struct candidates){ 0 };
	if (!designs_for(pool, q, &designs, err))
		return false;
	EACH(design, designs) {
		struct candidate c = { pool,
				       *design,
				       design_name(pool, design),
				       duties,
				       types,
				       pool_alloc(pool, HEALTHS * types, sizeof(void *)),
				       .offers = pool_alloc(
					       pool, HEALTHS * types * duties->count * END_HIGH,
					       sizeof(struct reals)) };

		for (size_t i = 0; i < (q->is_degraded ? HEALTHS : 1) * types; i++)
			if (!make_profile(pool, q, design, q->cards.items[i % types].profile,
					  (enum health)(i / types), &c.profiles[i], err))
				return false;
		if (!check_duties(&c, err))
			return false;
		c.full_units = c.profiles[0]->rig.arrays_per_enclosure;
		*APPEND(pool, *candidates) = c;
	}
	return true;
}

const struct workload_model *candidate_model(const struct candidate *c, struct lookup at,
					     size_t kind)
{
	const char *name = c->duties->items[at.duty].kinds[kind];

	return name ? profile_find(c->profiles[at.health * c->types + at.type], name) : NULL;
}

struct chain candidate_chain(const struct candidate *c, unsigned units)
{
	return chain_of_arrays(&c->profiles[0]->rig, units);
}

static double blend_of(const struct candidate *c, size_t duty, const double *iops)
{
	return c->duties->items[duty].kinds[1]
		       ? usage_blend_iops(iops[0], iops[1], c->duties->items[duty].share)
		       : iops[0];
}

double candidate_offer_iops(const struct candidate *c, struct lookup at, unsigned units)
{
	struct reals *known =
		&c->offers[((at.health * c->types + at.type) * c->duties->count + at.duty) *
				   END_HIGH +
			   at.end];
	double iops[ARRIVALS_MOST_KINDS] = { 0 };

	while (known->count <= units)
		APPEND(c->pool, *known);
	if (known->items[units] > 0)
		return known->items[units];

	const struct chain chain = candidate_chain(c, units);

	for (size_t kind = 0; kind < ARRIVALS_MOST_KINDS; kind++) {
		const struct workload_model *model = candidate_model(c, at, kind);

		if (model)
			iops[kind] = at.end == END_LIKELY
					     ? offer_iops(model, &chain)
					     : offer_of_chain(model, &chain).iops[at.end];
	}
	return known->items[units] = blend_of(c, at.duty, iops);
}

double candidate_shared_iops(const struct candidate *c, struct lookup at, unsigned units,
			     bool is_one_chain)
{
	const struct chain only = candidate_chain(c, units);
	double iops[ARRIVALS_MOST_KINDS] = { 0 };

	for (size_t kind = 0; kind < ARRIVALS_MOST_KINDS; kind++) {
		const struct workload_model *model = candidate_model(c, at, kind);

		if (model)
			iops[kind] = offer_shared_iops(model, units, is_one_chain ? &only : NULL,
						       at.end);
	}
	return blend_of(c, at.duty, iops);
}

double candidate_sick_operations(const struct candidate *c, size_t duty)
{
	const struct duty *of = &c->duties->items[duty];
	struct raid_array array = c->design.array;
	double operations[2] = { 0 };

	for (size_t i = 0; i < (of->kinds[1] ? 4U : 2U); i++) {
		const struct workload_model *model =
			candidate_model(c, (struct lookup){ .duty = duty }, i / 2);
		const struct raid_load load = raid_load_of(&model->options, model->name);

		array.failed = i % 2 && c->design.spare_drives;

		const struct raid_cost cost = raid_operations(&array, &load);

		operations[i % 2] +=
			(i / 2 ? 1 - of->share : of->share) * (cost.reads + cost.writes);
	}
	return fmax(operations[1] / operations[0], 1);
}

size_t candidate_traffic(struct pool *pool, const struct candidate *c, struct lookup at,
			 const struct architecture *chains, const unsigned *types, bool at_random,
			 struct traffic *kinds)
{
	const struct duty *duty = &c->duties->items[at.duty];
	const size_t count = duty->kinds[1] ? 2 : 1;

	for (size_t kind = 0; kind < count; kind++) {
		kinds[kind] = (struct traffic){ .share = kind ? 1 - duty->share : duty->share };
		EACH(chain, *chains) {
			at.type = types[chain - chains->items];

			const struct workload_model *model = candidate_model(c, at, kind);

			*APPEND(pool, kinds[kind].parts) = (struct part){
				at_random ? kin_for_arrivals(
						    &c->profiles[at.health * c->types + at.type]
							     ->workloads,
						    model)
					  : model,
				*chain, NAN
			};
		}
	}
	return count;
}
