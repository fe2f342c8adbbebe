/* The chassis's curve as an average over a grid of shapes, each weighted by how well it fits. */
#include "model/fit/shapes.h"

#include <math.h>

/* What is believed of the noise before any repeat says otherwise, and how firmly. */
#define PRIOR_NOISE 0.02
#define PRIOR_FREEDOM 2.0
/* The chance that a point is bad, times the density of its logarithm if it is. */
#define OUTLIER_ODDS 0.002
#define LEAST_POINTS_TO_JUDGE 5
/* The weight of shapes that may be left out of an average. */
#define NEGLIGIBLE 1e-7
/* No shape need be the true one: doubt for each e-fold beyond the data. */
#define DOUBT_BEYOND 0.08
#define KNEES 48
/* A shape with more of the weight than this is too coarse for the data, and is split. */
#define TOO_HEAVY 0.02
#define FINEST 0.03
#define SPLITS 6
#define SPLIT_AT_ONCE 12
#define USL_STEPS 16

/*
 * A bottleneck, n / (1 + (n/knee)^sharpness)^(1/sharpness), that may fall or creep on past its
 * knee; or, with a sharpness of 0, Gunther's Universal Scalability Law. Neither can exceed linear
 * scaling.
 */
struct shape {
	double knee;
	double sharpness;
	double fall;	   /* below 0, the power of a further rise; for the law: coherency, κ */
	double contention; /* for the law: σ */
	double log_prior;
	double cell;   /* the part of a grid step that it stands for, in each direction */
	double *logs;  /* at each measured count */
	double offset; /* the logarithm of its scale */
	double squares;
	double weight;
};

/* The points at one count, by their logarithms. */
struct count {
	double arrays;
	double points;
	double sum;
	double squares;
};

struct shapes {
	struct shape *items;
	size_t count;
	struct {
		struct count *items;
		size_t count;
	} counts;
	double points;
	double knee_step;
	double misfit; /* the variance between counts that the best shape leaves unexplained */
	struct strings outliers;
};

static double log_shape(const struct shape *s, double n)
{
	if (s->sharpness == 0)
		return log(n / (1 + s->contention * (n - 1) + s->fall * n * (n - 1)));
	const double past = fmax(n / s->knee, 1);

	return log(fmin(n, s->knee)) -
	       (s->fall < 0 ? s->fall * log(past) : log1p(s->fall * (past - 1))) -
	       log1p(pow(fmin(n / s->knee, s->knee / n), s->sharpness)) / s->sharpness;
}

static void tabulate(struct pool *pool, const struct shapes *shapes, struct shape *shape)
{
	shape->logs = pool_alloc(pool, shapes->counts.count, sizeof(double));
	for (size_t i = 0; i < shapes->counts.count; i++)
		shape->logs[i] = log_shape(shape, shapes->counts.items[i].arrays);
}

static void lay_grid(struct pool *pool, struct shapes *shapes, double most)
{
	static const double sharpnesses[] = { 1, 2, 4, 9, 20, 200 };
	static const double falls[] = { 0, 0.03, 0.08, 0.2, 0.5, -0.15, -0.4 };

	for (unsigned k = 0; k < KNEES; k++)
		for (size_t s = 0; s < COUNT_OF(sharpnesses); s++)
			for (size_t f = 0; f < COUNT_OF(falls); f++)
				*APPEND(pool, *shapes) =
					(struct shape){ .knee = 0.25 *
								pow(48 * most, k / (KNEES - 1.0)),
							.sharpness = sharpnesses[s],
							.fall = falls[f],
							.log_prior = f ? 0 : log(4),
							.cell = 1 };
	for (unsigned a = 0; a < USL_STEPS; a++)
		for (unsigned b = 0; b < 2 * USL_STEPS; b++)
			*APPEND(pool, *shapes) =
				(struct shape){ .contention = pow(a / (double)USL_STEPS, 2),
						.fall = pow(1.25, b) / (4 * most * most),
						.cell = 1 };
	/* With no knee in sight at all. */
	*APPEND(pool, *shapes) = (struct shape){ .log_prior = log(60) };
	shapes->knee_step = pow(48 * most, 1 / (KNEES - 1.0));
	EACH(shape, *shapes)
		tabulate(pool, shapes, shape);
}

/* Into three along each parameter that it has. The parts share its prior. */
static void split(struct pool *pool, struct shapes *shapes, size_t index)
{
	const struct shape whole = shapes->items[index];
	const int parts = whole.sharpness > 0 && whole.fall != 0 ? 27 : 9;

	for (int i = 0; i < parts; i++) {
		const int steps[] = { i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1 };
		struct shape part = whole;

		part.cell /= 3;
		part.weight = 0;
		part.log_prior -= log(parts);
		if (whole.sharpness > 0) {
			part.knee *= pow(shapes->knee_step, steps[0] * part.cell);
			part.sharpness *= pow(2.3, steps[1] * part.cell);
			part.fall *= pow(2.6, steps[2] * part.cell);
		} else {
			part.contention =
				pow(sqrt(whole.contention) + steps[0] * part.cell / USL_STEPS, 2);
			part.fall *= pow(1.25, steps[1] * part.cell);
		}
		tabulate(pool, shapes, &part);
		*(i ? APPEND(pool, *shapes) : &shapes->items[index]) = part;
	}
}

/* The evidence for a shape, with its scale and the noise integrated out. */
static double log_evidence(const struct shape *shape, double points, double squares)
{
	const double freedom = PRIOR_FREEDOM + points - 1;

	return shape->log_prior + lgamma(freedom / 2) - (points - 1) / 2 * log(M_PI) -
	       log(points) / 2 -
	       freedom / 2 * log(PRIOR_FREEDOM * PRIOR_NOISE * PRIOR_NOISE + fmax(squares, 0));
}

/* Returns the logarithm of the evidence for all shapes together. */
static double weigh(struct shapes *shapes)
{
	double best = -INFINITY;
	double total = 0;

	EACH(shape, *shapes) {
		double sum = 0;

		shape->squares = 0;
		for (size_t i = 0; i < shapes->counts.count; i++) {
			const struct count *c = &shapes->counts.items[i];

			sum += c->sum - c->points * shape->logs[i];
			shape->squares += c->squares - 2 * c->sum * shape->logs[i] +
					  c->points * pow(shape->logs[i], 2);
		}
		shape->offset = sum / shapes->points;
		shape->squares -= sum * shape->offset;
		shape->weight = log_evidence(shape, shapes->points, shape->squares);
		best = fmax(best, shape->weight);
	}
	EACH(shape, *shapes) {
		shape->weight = exp(shape->weight - best);
		total += shape->weight;
	}
	EACH(shape, *shapes)
		shape->weight /= total;
	return best + log(total);
}

static size_t heaviest_coarse(const struct shapes *shapes)
{
	size_t best = 0;

	for (size_t i = 0; i < shapes->count; i++)
		if (shapes->items[i].cell > FINEST &&
		    shapes->items[i].weight >
			    shapes->items[best].weight * (shapes->items[best].cell > FINEST))
			best = i;
	return best;
}

/* Like `weigh`, on a grid that is made finer where the weight gathers, runners-up included. */
static double weigh_finely(struct pool *pool, struct shapes *shapes)
{
	for (unsigned round = 0;; round++) {
		const double evidence = weigh(shapes);

		if (round == SPLITS || shapes->items[heaviest_coarse(shapes)].weight <= TOO_HEAVY)
			return evidence;
		for (unsigned i = 0; i < SPLIT_AT_ONCE; i++)
			split(pool, shapes, heaviest_coarse(shapes));
	}
}

/* The same without some of the points at count `i`; `log_iops` is what it then expects there. */
static double weigh_without(const struct shapes *shapes, size_t i, const struct count *part,
			    double *log_iops)
{
	const double points = shapes->points - part->points;
	const struct shape plain = { 0 };
	const double power = (PRIOR_FREEDOM + points - 1) / 2;
	const double least = PRIOR_FREEDOM * PRIOR_NOISE * PRIOR_NOISE;
	double best = -INFINITY;
	double total = 0;
	double sum = 0;

	EACH(shape, *shapes) {
		const double at = shape->logs[i] + shape->offset;
		const double off = part->sum - part->points * at;
		const double squares =
			shape->squares -
			(part->squares - 2 * part->sum * at + part->points * at * at) -
			off * off / points;
		const double evidence = shape->log_prior - power * log1p(fmax(squares, 0) / least);

		if (evidence > best) {
			total *= exp(best - evidence);
			sum *= exp(best - evidence);
			best = evidence;
		}
		total += exp(evidence - best);
		sum += exp(evidence - best) * (at - off / points);
	}
	*log_iops = sum / total;
	return log_evidence(&plain, points, 0) + best + log(total);
}

static size_t count_index(const struct shapes *shapes, unsigned arrays)
{
	size_t i = 0;

	while (i < shapes->counts.count && shapes->counts.items[i].arrays != arrays)
		i++;
	return i;
}

static struct count as_count(const struct point *point)
{
	return (struct count){ point->load.arrays, 1, log(point->iops), pow(log(point->iops), 2) };
}

static void tally(struct shapes *shapes, const struct point *point, double sign)
{
	struct count *count = &shapes->counts.items[count_index(shapes, point->load.arrays)];
	const struct count one = as_count(point);

	count->points += sign;
	count->sum += sign * one.sum;
	count->squares += sign * one.squares;
	shapes->points += sign;
}

/* Only each count's extremes can be the worst point. Repeats that agree vouch for each other. */
static struct point *find_outlier(const struct shapes *shapes, const struct points *points,
				  double evidence)
{
	struct point *outlier = NULL;
	double ignored;

	for (size_t i = 0; shapes->points >= LEAST_POINTS_TO_JUDGE && i < shapes->counts.count;
	     i++) {
		struct point *ends[2] = { NULL, NULL };

		EACH(point, *points) {
			if (point->invalid || point->load.arrays != shapes->counts.items[i].arrays)
				continue;
			ends[0] = !ends[0] || point->iops < ends[0]->iops ? point : ends[0];
			ends[1] = !ends[1] || point->iops > ends[1]->iops ? point : ends[1];
		}
		if (ends[0] != ends[1] && ends[1]->iops < 1.1 * ends[0]->iops)
			continue;
		for (size_t end = 0; ends[0] && end < 1U + (ends[0] != ends[1]); end++) {
			const struct count one = as_count(ends[end]);
			const double without =
				weigh_without(shapes, i, &one, &ignored) + log(OUTLIER_ODDS);

			if (without > evidence) {
				evidence = without;
				outlier = ends[end];
			}
		}
	}
	return outlier;
}

static void measure_misfit(struct shapes *shapes)
{
	double within = 0;
	double least = INFINITY;

	EACH(count, shapes->counts)
		if (count->points > 0)
			within += count->squares - count->sum * count->sum / count->points;
	EACH(shape, *shapes)
		least = fmin(least, shape->squares);

	const double counts = (double)shapes->counts.count;
	const double noise = (within + PRIOR_FREEDOM * PRIOR_NOISE * PRIOR_NOISE) /
			     (shapes->points - counts + PRIOR_FREEDOM);

	shapes->misfit = counts > 3 ? fmax((least - within) / (counts - 3) - noise, 0) * counts /
					      shapes->points
				    : 0;
	/* Without repeats, misfit cannot be told from noise, most of which averages out. */
	if (shapes->points <= counts)
		shapes->misfit /= counts / 2;
}

const struct shapes *shapes_fit(struct pool *pool, const struct points *all)
{
	struct shapes *shapes = pool_alloc(pool, 1, sizeof(*shapes));
	struct points points = { 0 };
	double most = 1;

	EACH(point, *all) {
		if (!load_is_chassis(&point->load))
			continue;
		*APPEND(pool, points) = *point;
		if (count_index(shapes, point->load.arrays) == shapes->counts.count)
			APPEND(pool, shapes->counts)->arrays = point->load.arrays;
		tally(shapes, point, 1);
		most = fmax(most, point->load.arrays);
	}
	lay_grid(pool, shapes, most);
	for (;;) {
		const double evidence = weigh_finely(pool, shapes);
		struct point *outlier = shapes->outliers.count < MIN_OF(points.count / 10 + 1, 10)
						? find_outlier(shapes, &points, evidence)
						: NULL;

		if (!outlier)
			break;
		outlier->invalid = "set aside";
		strings_add(pool, &shapes->outliers, outlier->id ? outlier->id : "");
		tally(shapes, outlier, -1);
	}
	measure_misfit(shapes);
	return shapes;
}

struct estimate shapes_estimate(const struct shapes *shapes, double arrays, double level_from)
{
	double least = INFINITY;
	double most = 0;
	double total = 0;
	double sum = 0;
	double squares = 0;

	EACH(count, shapes->counts) {
		least = fmin(least, count->arrays);
		most = fmax(most, count->arrays);
	}
	EACH(shape, *shapes) {
		if (shape->weight < NEGLIGIBLE)
			continue;

		const double value =
			shape->offset +
			fmax(log_shape(shape, arrays),
			     arrays > level_from ? log_shape(shape, level_from) : -INFINITY);
		const double scale_variance =
			(PRIOR_FREEDOM * PRIOR_NOISE * PRIOR_NOISE + shape->squares) /
			fmax(shapes->points - 1, 1) / shapes->points;

		total += shape->weight;
		sum += shape->weight * value;
		squares += shape->weight * (value * value + scale_variance);
	}

	const double mean = sum / total;
	const double beyond = DOUBT_BEYOND * fmax(log(fmax(arrays / most, least / arrays)), 0);

	return (struct estimate){ exp(mean), sqrt(fmax(squares / total - mean * mean, 0) +
						  shapes->misfit + beyond * beyond) };
}

double shapes_left_out_percent(const struct shapes *shapes)
{
	double sum = 0;
	double counts = 0;

	for (size_t i = 0; i < shapes->counts.count; i++) {
		const struct count *count = &shapes->counts.items[i];
		double expected;

		if (count->points > 0 && count->points < shapes->points) {
			weigh_without(shapes, i, count, &expected);
			sum += fabs(expm1(expected - count->sum / count->points));
			counts++;
		}
	}
	return counts >= 3 ? 100 * sum / counts : NAN;
}

const struct strings *shapes_outliers(const struct shapes *shapes)
{
	return &shapes->outliers;
}
