/* So many arrays of one design. */
#include "model/explore/stock.h"

#include <math.h>

struct stock stock_of(const struct candidate *c, const struct question *q, unsigned arrays,
		      unsigned equal_chains)
{
	const unsigned units = arrays * design_units(&c->design);

	return (struct stock){
		c,
		q,
		arrays,
		units,
		equal_chains,
		MAX_OF(equal_chains, 1) *
			candidate_chain(c, units / MAX_OF(equal_chains, 1)).enclosures,
		design_units(&c->design) > 1 || design_is_striped(&c->design) || q->p99_us > 0 ||
			q->is_degraded
	};
}

bool stock_can_be_dealt(const struct stock *s, unsigned chains)
{
	return s->is_even && chains > 1 && s->units % chains == 0 &&
	       s->units / chains % s->candidate->full_units != 0;
}

unsigned stock_ssds(const struct stock *s)
{
	return s->arrays * s->candidate->design.array.disks;
}

double stock_usable_bytes(const struct stock *s)
{
	return s->arrays * design_data_drives(&s->candidate->design) * s->question->ssd_bytes;
}

double stock_cost(const struct stock *s, const struct layout *layout)
{
	double cost = stock_ssds(s) * s->question->ssd_price +
		      s->enclosures * s->question->enclosure_price;

	EACH(link, *layout)
		cost += s->question->cards.items[link->type].price;
	return cost;
}

unsigned stock_chain_units(const struct stock *s, unsigned length, bool is_first)
{
	const unsigned full = s->candidate->full_units;

	return s->equal_chains ? s->units / s->equal_chains
			       : length * full - (is_first ? s->enclosures * full - s->units : 0);
}

unsigned stock_safe_units(const struct stock *s)
{
	return s->arrays * s->candidate->design.groups * s->candidate->design.spare_units;
}

struct lookup stock_held(const struct stock *s, size_t type, size_t duty)
{
	return (struct lookup){ s->question->is_degraded ? HEALTH_REBUILDING : HEALTH_WHOLE, type,
				duty, s->question->is_confident ? END_LOW : END_LIKELY };
}

/* A chain's load over its fair share, if it holds as much of the degraded array as it can. */
static double overload(const struct stock *s, struct lookup at, unsigned units)
{
	const unsigned sick =
		MIN_OF((units + s->arrays - 1) / s->arrays, design_units(&s->candidate->design));

	return at.health == HEALTH_WHOLE
		       ? 1
		       : 1 + (candidate_sick_operations(s->candidate, at.duty) - 1) * sick / units;
}

double stock_even_iops(const struct stock *s, struct lookup at, unsigned units)
{
	const struct candidate *c = s->candidate;
	const double iops =
		fmin(candidate_offer_iops(c, at, units) / units / overload(s, at, units) * s->units,
		     candidate_shared_iops(c, at, s->units, units == s->units) /
			     overload(s, at, s->units));

	if (at.health == HEALTH_WHOLE)
		return iops;
	at.health = HEALTH_SICK;
	return fmin(iops,
		    candidate_offer_iops(c, at, 1) * (1 - s->question->rebuild_share) * s->units);
}

static double share_over(const struct stock *s, struct lookup at, unsigned units,
			 unsigned all_units, double iops)
{
	struct pool pool = { 0 };
	struct chain chain = candidate_chain(s->candidate, units);
	struct traffic kinds[ARRIVALS_MOST_KINDS];
	const size_t count =
		candidate_traffic(&pool, s->candidate, at, &(struct architecture){ &chain, 1 },
				  &(unsigned){ (unsigned)at.type }, true, kinds);
	const double share = arrivals_share_over(kinds, count, all_units, iops, s->question->p99_us,
						 s->question->is_confident);

	pool_free(&pool);
	return share;
}

/* The degraded array's requests count with the first chain. */
double stock_late_share(const struct stock *s, unsigned type, unsigned units, bool is_first)
{
	const double iops = question_load_iops(s->question);
	struct lookup at = stock_held(s, type, 0);
	const double share = share_over(s, at, units, s->units, iops * overload(s, at, units)) *
			     units / s->units;

	if (at.health == HEALTH_WHOLE || !is_first)
		return share;
	at.health = HEALTH_SICK;
	return share * (1 - 1.0 / s->arrays) +
	       share_over(s, at, 1, 1, iops / s->units / (1 - s->question->rebuild_share)) /
		       s->arrays;
}

static size_t traffic_of(struct pool *pool, const struct stock *s, const struct layout *layout,
			 size_t duty, bool at_random, struct traffic *kinds)
{
	struct architecture chains = { 0 };
	struct counts types = { 0 };

	EACH(link, *layout) {
		*APPEND(pool, chains) = candidate_chain(
			s->candidate, stock_chain_units(s, link->length, link == layout->items));
		*APPEND(pool, types) = link->type;
	}
	return candidate_traffic(pool, s->candidate, (struct lookup){ .duty = duty }, &chains,
				 types.items, at_random, kinds);
}

struct prediction stock_predict(struct pool *pool, const struct stock *s,
				const struct layout *layout, size_t duty)
{
	struct traffic kinds[ARRIVALS_MOST_KINDS];
	const size_t count = traffic_of(pool, s, layout, duty, false, kinds);
	const struct prediction first = predict_parts(pool, &kinds[0].parts);

	if (count == 1)
		return first;

	const struct prediction second = predict_parts(pool, &kinds[1].parts);

	return predict_mix(pool, &first, &second, kinds[0].share);
}

struct prediction stock_predict_at_load(struct pool *pool, const struct stock *s,
					const struct layout *layout)
{
	struct traffic kinds[ARRIVALS_MOST_KINDS];
	const size_t count = traffic_of(pool, s, layout, 0, true, kinds);
	const struct arrivals *arrivals = arrivals_prepare(pool, kinds, count);

	return arrivals_predict(
		pool, arrivals,
		fmin(question_load_iops(s->question), arrivals_most_iops(arrivals).value),
		STATISTICS);
}

double stock_iops(const struct stock *s, const struct layout *layout, struct lookup at)
{
	double least = INFINITY;
	double sum = 0;
	double shares = 0;

	EACH(link, *layout) {
		const unsigned units = stock_chain_units(s, link->length, link == layout->items);

		at.type = link->type;
		if (s->is_even) {
			least = fmin(least, stock_even_iops(s, at, units));
		} else {
			sum += candidate_offer_iops(s->candidate, at, units);
			shares += candidate_offer_iops(s->candidate, at, units) /
				  candidate_shared_iops(s->candidate, at, s->units,
							layout->count == 1);
		}
	}
	return s->is_even ? least : sum / fmax(shares, 1);
}
