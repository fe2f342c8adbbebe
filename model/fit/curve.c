/* Our model: a curve over the arrays in the chassis, and what a request costs the card along a
 * chain. */
#include "model/fit/curve.h"

#include <math.h>

#include "model/data/links.h"

#define LAST_KNOT 4096
#define DENSE_KNOTS 32
#define HIGHEST_COST 50.0
/* How much of a cost that was not measured may be wrong. */
#define DOUBT_OF_GUESS 0.4
/* Hops may cost more than those before them did, as the second does on the paper's rig. */
#define UNSEEN_GROWTH 0.35
/* One flat step may be noise. */
#define SURE_STEPS 2

/* Straight between knots in the logarithms, linear under the first, and level past the last. */
static struct estimate in_chassis(const struct curve_model *curve, double arrays)
{
	const struct knot *low = curve->knots.items;
	const struct knot *last = low + curve->knots.count - 1;

	while (low < last && low[1].arrays <= arrays)
		low++;
	if (low == last || arrays <= low->arrays)
		return (struct estimate){ low->iops * fmin(arrays / low->arrays, 1), low->doubt };

	const double along = log(arrays / low->arrays) / log((double)low[1].arrays / low->arrays);

	return (struct estimate){ low->iops * pow(low[1].iops / low->iops, along),
				  low->doubt + along * (low[1].doubt - low->doubt) };
}

/*
 * Requests that each cost the card c are c times the load, and come c times slower. Far from
 * saturation that changes nothing, and at saturation it divides the IOPS by c.
 */
static struct estimate at_cost(const struct curve_model *curve, double arrays, double cost)
{
	struct estimate estimate = in_chassis(curve, arrays * cost);

	estimate.iops /= cost;
	return estimate;
}

/* Past the known chains each hop adds as much as the earlier ones did: the mean of all and of the
 * last. */
double curve_chain_cost(const struct reals *known_costs, unsigned length)
{
	const size_t known = known_costs->count;
	const double *costs = known_costs->items;

	if (length <= 1 || !known)
		return 1;
	if (length - 1 <= known)
		return costs[length - 2];

	const double last = costs[known - 1];
	const double step =
		((last - 1) / (double)known + last - (known > 1 ? costs[known - 2] : 1)) / 2;

	return last + fmax(step, 0) * (double)(length - 1 - known);
}

static double chain_cost(const struct curve_model *curve, unsigned length)
{
	return curve_chain_cost(&curve->chain_costs, length);
}

static double load_cost(const struct curve_model *curve, const struct load *load)
{
	const unsigned length = load->position + load->enclosures;
	const double before = chain_cost(curve, length - 1);
	const double of_last =
		fmax(length * chain_cost(curve, length) - (length - 1) * before, 1.0 / length);
	const double in_last = load->arrays - (length - 1.0) * curve->full_arrays;

	if (load->position)
		return of_last;
	if (in_last <= 0 || in_last >= curve->full_arrays)
		return chain_cost(curve, length);
	return (before * (load->arrays - in_last) + of_last * in_last) / load->arrays;
}

struct estimate curve_estimate(const struct curve_model *curve, const struct dae_model *dae,
			       const struct load *load)
{
	const unsigned length = load->position + load->enclosures;
	const unsigned measured =
		dae->basis == BASIS_ASSUMED ? 1 : (unsigned)curve->chain_costs.count + 1;
	const double cost = load_cost(curve, load);
	struct estimate estimate = at_cost(curve, load->arrays, cost);

	if (length > 1) {
		/* A chain whose hops have cost nothing so far may still start to. */
		const double guessed =
			length > measured
				? log(chain_cost(curve, length) / chain_cost(curve, measured)) +
					  UNSEEN_GROWTH * log((double)length / measured)
				: 0;
		/* A measured chain pins the estimate down, whatever the chassis's curve does that
		 * far out. */
		const double of_curve =
			measured > 1
				? in_chassis(curve, fmin(load->arrays, curve->full_arrays)).doubt
				: estimate.doubt;

		estimate.doubt = sqrt(pow(of_curve, 2) + pow(curve->noise, 2) / 2 +
				      pow(DOUBT_OF_GUESS * guessed, 2));
	}
	estimate.iops = fmin(estimate.iops, curve->link_iops);
	return estimate;
}

void curve_note_reach(struct curve_model *curve, const struct summaries *summaries,
		      const struct rig *rig)
{
	const struct trend trend = summaries_trend(summaries);
	const struct link_rates links = links_rates(&rig->machine);

	if (!trend.last)
		return;
	curve->fullest = load_chain(&trend.last->load);
	curve->has_saturated = trend.flat_steps >= SURE_STEPS;
	curve->may_step_up = curve->fullest.enclosures == 1 && !(links.is_known && links.has_card);
}

static void widen_beyond(const struct curve_model *curve, const struct dae_model *dae,
			 const struct load *load, double one_iops, struct range *range)
{
	const struct load fullest = chain_load(&curve->fullest);
	const struct estimate last = curve_estimate(curve, dae, &fullest);
	const double margin = exp(Z_90 * last.doubt);
	const double added = load->arrays - fullest.arrays;

	if (!curve->has_saturated) {
		range->low =
			fmin(range->low,
			     last.iops / margin *
				     fmin(load_cost(curve, &fullest) / load_cost(curve, load), 1));
		range->high = fmax(range->high, last.iops * margin * load->arrays / fullest.arrays);
	} else if (curve->may_step_up) {
		range->high = fmax(range->high, last.iops + fmin(added * one_iops, last.iops));
	}
}

struct range curve_range(const struct curve_model *curve, const struct dae_model *dae,
			 const struct load *load)
{
	const struct estimate estimate = curve_estimate(curve, dae, load);
	const struct estimate one = curve_estimate(curve, dae, &(struct load){ 1, 1, 0, NULL });
	struct range range = { estimate.iops / exp(Z_90 * estimate.doubt),
			       estimate.iops * exp(Z_90 * estimate.doubt) };

	if (curve->fullest.arrays && load->arrays > curve->fullest.arrays)
		widen_beyond(curve, dae, load, one.iops, &range);
	range.high = fmin(fmin(range.high, load->arrays * one.iops * exp(Z_90 * one.doubt)),
			  curve->link_iops);
	return range;
}

static double solve_cost(const struct curve_model *curve, const struct summary *summary)
{
	double low = 1.0 / (summary->load.position + summary->load.enclosures);
	double high = HIGHEST_COST;

	/* Within the noise of no cost at all, a curve that is nearly straight would fit any. */
	if (fabs(log(in_chassis(curve, summary->load.arrays).iops / summary->iops)) <
	    curve->noise / sqrt(summary->repeats) / 2)
		return 1;
	for (int step = 0; step < 50; step++) {
		const double middle = sqrt(low * high);

		if (at_cost(curve, summary->load.arrays, middle).iops > summary->iops)
			low = middle;
		else
			high = middle;
	}
	return low;
}

static void fit_costs(struct pool *pool, const struct summaries *summaries,
		      const struct dae_model *dae, struct curve_model *curve)
{
	for (unsigned length = 2; length <= dae->losses.count + 1; length++) {
		const struct summary *chain = summaries_fullest(summaries, 0, length);
		const struct summary *alone = summaries_fullest(summaries, length - 1, 1);
		const double before = chain_cost(curve, length - 1);
		double cost = before / (1 - dae_loss(dae, length - 1));

		if (chain)
			cost = solve_cost(curve, chain);
		else if (alone)
			cost = (before * (length - 1) + solve_cost(curve, alone)) / length;
		*APPEND(pool, curve->chain_costs) = cost;
	}
}

/* The narrowest link that every request to a measured disk crosses, in requests of this workload.
 */
static double link_iops(const struct machine *machine, const struct points *points)
{
	const double bytes_per_s = links_ceiling_bytes_per_s(machine);
	double iops = NAN;

	/* Links carry both directions at once. */
	EACH(point, *points)
		if (point->bytes_per_s > 0)
			iops = fmax(iops, bytes_per_s / (point->bytes_per_s / point->iops) /
						  fmax(fmax(point->read_iops, point->write_iops) /
							       point->iops,
						       0.5));
	/* More than the link could carry means a cache, or a link that was misread. */
	EACH(point, *points)
		if (point->iops > iops)
			return NAN;
	return iops;
}

struct curve_model curve_fit(struct pool *pool, const struct shapes *shapes,
			     const struct points *points, const struct dae_model *dae,
			     const struct rig *rig)
{
	const struct summaries summaries = summaries_from(pool, points);
	const unsigned most = summaries_fullest(&summaries, 0, 1)->load.arrays;
	/* A fall is believed a little way past the data, and not past a full enclosure. */
	const unsigned level_from =
		MAX_OF(most, MIN_OF(rig->arrays_per_enclosure, most + most / 2));
	const double noise = summaries_noise(&summaries);
	struct comparison comparison = { 0 };
	struct curve_model curve = {
		.noise = isnan(noise) ? NOISE_WITHOUT_REPEATS : noise,
		.full_arrays = rig->arrays_per_enclosure,
		.link_iops = link_iops(&rig->machine, points),
	};

	EACH(id, *shapes_outliers(shapes))
		strings_add(pool, &curve.outliers, *id);
	for (unsigned n = 1; n <= MAX_OF(LAST_KNOT, 2 * level_from); n += n < DENSE_KNOTS ? 1
									  : n < level_from
										  ? n / 16
										  : n / 2) {
		const struct estimate estimate = shapes_estimate(shapes, n, level_from);

		*APPEND(pool, curve.knots) = (struct knot){ n, estimate.iops, estimate.doubt };
	}
	fit_costs(pool, &summaries, dae, &curve);
	curve_note_reach(&curve, &summaries, rig);
	EACH(point, *points)
		comparison_add(pool, &comparison, point->iops,
			       curve_estimate(&curve, dae, &point->load).iops);
	curve.goodness = comparison_goodness(&comparison);
	return curve;
}

struct curve_model curve_rescale(struct pool *pool, const struct curve_model *curve, double worth,
				 double yield, unsigned full_arrays)
{
	struct curve_model scaled = *curve;

	scaled.knots.items = pool_alloc(pool, curve->knots.count, sizeof(struct knot));
	scaled.full_arrays = full_arrays;
	scaled.link_iops *= yield;
	scaled.fullest.arrays = arrays_at_worth(curve->fullest.arrays, worth);
	for (size_t i = 0; i < curve->knots.count; i++) {
		const unsigned arrays = curve->knots.items[i].arrays;
		const struct estimate estimate = in_chassis(curve, arrays * worth);

		scaled.knots.items[i] =
			(struct knot){ arrays, estimate.iops * yield, estimate.doubt };
	}
	return scaled;
}
