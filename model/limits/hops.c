/* What a request costs the card, by position: an average over costs of 1 + step × position^power,
 * each weighted by its evidence. */
#include "model/limits/hops.h"

#include <math.h>

#include "model/fit/curve.h"

#define STEPS 81
#define LARGEST_STEP 2.0
/* Half the prior lies below this; on the paper's rig the first DAE adds 0.22. */
#define USUAL_STEP 0.2
#define POWERS 25
#define LEAST_POWER 0.2
#define POWER_STEP 0.1
/* Of the power's logarithm. The paper's two losses need a power of 2.1. */
#define POWER_DOUBT 0.35
/* What is believed of a fill's noise before any says otherwise, and how firmly. */
#define PRIOR_NOISE 0.015
#define PRIOR_FREEDOM 4.0
/* Of the logarithm of a cost that is the paper's. */
#define DOUBT_OF_ASSUMED 0.6

static const unsigned knots[] = { 1,  2,  3,  4,  5,  6,   7,	8,   10,
				  12, 16, 24, 32, 64, 128, 256, 512, MOST_ENCLOSURES };

#define KNOTS COUNT_OF(knots)

/*
 * Each has a rate of its own, and all share the costs. A card may do less with more drives busy, so
 * the first group that has a load is the nearest to a large build.
 */
enum group {
	OF_WORKLOAD,
	OF_CHAIN_PROBES,
	OF_LONE_PROBES,
	GROUPS
};

/* Sums of the logarithms of the card's rate that each fill implies. */
struct tally {
	double count;
	double sum;
	double squares;
};

static double unexplained(const struct tally *tally)
{
	return tally->count > 0 ? fmax(tally->squares - tally->sum * tally->sum / tally->count, 0)
				: 0;
}

struct verdict {
	double log_weight;
	double log_iops;
	double variance; /* of that */
};

/* A fill's requests, and their sum of position^power: its work at any step follows from the two. */
struct work {
	double iops;
	double at_positions;
};

static struct work work_of(const struct card_fill *fill, const double *powers)
{
	struct work work = { 0 };

	for (size_t i = 0; i < fill->iops.count; i++) {
		work.iops += fill->iops.items[i];
		work.at_positions += fill->iops.items[i] * powers[fill->first + i];
	}
	return work;
}

static struct verdict weigh(const struct card_fills *fills, const struct work *works, double step)
{
	struct tally tallies[GROUPS] = { 0 };

	EACH(fill, *fills) {
		struct tally *tally = &tallies[!fill->is_probe	      ? OF_WORKLOAD
					       : fill->iops.count > 1 ? OF_CHAIN_PROBES
								      : OF_LONE_PROBES];
		const struct work *work = &works[fill - fills->items];
		const double log_work = log(work->iops + step * work->at_positions);

		tally->count++;
		tally->sum += log_work;
		tally->squares += log_work * log_work;
	}

	const struct tally *own = tallies;
	double freedom = PRIOR_FREEDOM;
	double squares = PRIOR_FREEDOM * PRIOR_NOISE * PRIOR_NOISE;

	for (const struct tally *tally = tallies; tally < tallies + GROUPS; tally++) {
		own = own->count > 0 ? own : tally;
		freedom += fmax(tally->count - 1, 0);
		squares += unexplained(tally);
	}
	return (struct verdict){ -freedom / 2 * log(squares), own->sum / own->count,
				 squares / freedom / own->count };
}

struct moments {
	double scale; /* the logarithm of the unit of weight */
	double weight;
	double sums[KNOTS]; /* of the logarithm of a chain's rate */
	double squares[KNOTS];
};

/* `works` is room for one for each fill. */
static void add_power(const struct card_fills *fills, struct work *works, double power,
		      struct moments *m)
{
	double powers[MOST_ENCLOSURES];
	double means[KNOTS];
	double sum = 0;

	for (unsigned position = 0, k = 0; k < KNOTS; position++) {
		powers[position] = pow(position, power);
		sum += powers[position];
		if (position + 1 == knots[k])
			means[k++] = sum / (position + 1);
	}
	EACH(fill, *fills)
		works[fill - fills->items] = work_of(fill, powers);
	for (unsigned i = 0; i < STEPS; i++) {
		/* The grid is finer among the small steps, so a large one stands for more. */
		const double place = (i + 0.5) / STEPS;
		const double step = LARGEST_STEP * place * place;
		const struct verdict verdict = weigh(fills, works, step);
		const double log_weight = verdict.log_weight + log(place) -
					  2 * log1p(step / USUAL_STEP) -
					  pow(log(power) / POWER_DOUBT, 2) / 2 - log(power);

		if (log_weight > m->scale) {
			const double shrink = exp(m->scale - log_weight);

			m->scale = log_weight;
			m->weight *= shrink;
			for (size_t k = 0; k < KNOTS; k++) {
				m->sums[k] *= shrink;
				m->squares[k] *= shrink;
			}
		}

		const double weight = exp(log_weight - m->scale);

		m->weight += weight;
		for (size_t k = 0; k < KNOTS; k++) {
			const double log_iops = verdict.log_iops - log1p(step * means[k]);

			m->sums[k] += weight * log_iops;
			m->squares[k] += weight * (log_iops * log_iops + verdict.variance);
		}
	}
}

static void assume_costs(struct pool *pool, struct hops *hops)
{
	const struct dae_model paper = dae_assumed(pool);
	const double chassis_doubt = hops->items[0].doubt;
	struct reals costs = { 0 };

	for (unsigned length = 2; length <= paper.losses.count + 1; length++)
		*APPEND(pool, costs) = 1 / dae_chain_share(&paper, length);
	EACH(knot, *hops) {
		knot->cost = curve_chain_cost(&costs, knot->enclosures);
		knot->doubt = hypot(chassis_doubt, DOUBT_OF_ASSUMED * log(knot->cost));
	}
}

struct hops hops_fit(struct pool *pool, const struct card_fills *fills, double *chassis_iops)
{
	struct moments m = { .scale = -INFINITY };
	struct work *works = pool_alloc(pool, fills->count, sizeof(*works));
	struct hops hops = { 0 };

	EACH(fill, *fills)
		hops.measured = MAX_OF(hops.measured, fill->first + (unsigned)fill->iops.count);
	for (unsigned i = 0; fills->count && i < POWERS; i++)
		add_power(fills, works, LEAST_POWER + POWER_STEP * i, &m);
	for (size_t k = 0; k < KNOTS; k++) {
		const double mean = m.sums[k] / m.weight;

		*APPEND(pool, hops) =
			(struct hop_knot){ knots[k], exp(m.sums[0] / m.weight - mean),
					   sqrt(fmax(m.squares[k] / m.weight - mean * mean, 0)) };
	}
	*chassis_iops = exp(m.sums[0] / m.weight);
	if (hops.measured <= 1)
		assume_costs(pool, &hops);
	return hops;
}

static struct hop_knot of_full_chain(const struct hops *hops, unsigned length)
{
	const struct hop_knot *low = hops->items;

	if (!hops->count || !length)
		return (struct hop_knot){ length, 1, 0 };
	while (low + 1 < hops->items + hops->count && low[1].enclosures <= length)
		low++;
	if (low->enclosures >= length || low + 1 == hops->items + hops->count)
		return *low;

	const double along =
		(double)(length - low->enclosures) / (low[1].enclosures - low->enclosures);

	return (struct hop_knot){ length, low->cost + along * (low[1].cost - low->cost),
				  low->doubt + along * (low[1].doubt - low->doubt) };
}

double hops_position_cost(const struct hops *hops, unsigned position)
{
	const double cost = of_full_chain(hops, position + 1).cost;

	return fmax((position + 1) * cost - position * of_full_chain(hops, position).cost, cost);
}

struct hop_knot hops_of_chain(const struct hops *hops, const struct chain *chain,
			      unsigned full_arrays)
{
	const unsigned length = chain->position + chain->enclosures;
	const double last_cost = hops_position_cost(hops, length - 1);
	const double in_last = chain->arrays - (length - 1.0) * full_arrays;
	struct hop_knot knot = of_full_chain(hops, length);

	if (chain->position)
		knot.cost = last_cost;
	else if (in_last > 0 && in_last < full_arrays)
		knot.cost = (of_full_chain(hops, length - 1).cost * (chain->arrays - in_last) +
			     last_cost * in_last) /
			    chain->arrays;
	return knot;
}
