/* A distribution of latencies. */
#include "model/data/quantiles.h"

#include <math.h>

/* Six steps to a power of ten put the 50th, 99th and 99.9th percentiles on quantiles of their own.
 */
#define STEP (M_LN10 / 6)
#define MEDIAN 12
#define HALVINGS 22
#define MOST_DOUBLINGS 64

const double statistic_tails[STATISTICS] = { NAN, 0.5, 0.01, 0.001 };

double quantile_tail(unsigned index)
{
	static const double sixths[] = { 1,
					 1.4677992676220695,
					 2.1544346900318838,
					 3.1622776601683795,
					 4.6415888336127793,
					 6.8129206905796131 };
	static const double tens[] = { 1e-2, 1e-1, 1, 1e1, 1e2, 1e3, 1e4, 1e5 };

	return 1 / (1 + tens[index / 6] * sixths[index % 6]);
}

static double index_of(double tail)
{
	return MEDIAN + log((1 - tail) / tail) / STEP;
}

double histogram_samples(const struct histogram *histogram)
{
	double samples = 0;

	EACH(count, histogram->counts)
		samples += *count;
	return samples;
}

struct quantiles quantiles_of_histogram(const struct histogram *histogram, double mean_us)
{
	const double samples = histogram_samples(histogram);
	struct quantiles q = { .mean_us = mean_us };
	double above = samples - histogram->counts.items[0];
	size_t bin = 0;

	for (unsigned i = 0; i < QUANTILES; i++) {
		const double wanted = samples * quantile_tail(i);

		while (above > wanted && bin + 1 < histogram->counts.count)
			above -= histogram->counts.items[++bin];
		q.us[i] = wanted >= 1 || i <= MEDIAN
				  ? histogram->us.items[bin]
				  : q.us[i - 1] + (q.us[i - 1] - q.us[i - 7]) / 6;
	}
	return q;
}

bool quantiles_of_percentiles(const double *tails, const double *us, size_t count, double mean_us,
			      struct quantiles *quantiles)
{
	double indexes[QUANTILES];
	double logs[QUANTILES];
	size_t known = 0;

	for (size_t i = 0; i < MIN_OF(count, QUANTILES); i++) {
		if (us[i] > 0) {
			indexes[known] = index_of(tails[i]);
			logs[known] = known ? fmax(log(us[i]), logs[known - 1]) : log(us[i]);
			known++;
		}
	}
	quantiles->mean_us = mean_us;
	for (unsigned i = 0, from = 0; known > 1 && i < QUANTILES; i++) {
		from += from + 2 < known && i > indexes[from + 1];

		const double along = (i - indexes[from]) / (indexes[from + 1] - indexes[from]);

		quantiles->us[i] =
			along <= 1
				? exp(logs[from] + along * (logs[from + 1] - logs[from]))
				: exp(logs[from]) + along * (exp(logs[from + 1]) - exp(logs[from]));
	}
	return known > 1;
}

double quantiles_at(const struct quantiles *quantiles, double tail)
{
	const double index =
		fmin(fmax(index_of(fmin(fmax(tail, 1e-12), 1 - 1e-12)), 0), QUANTILES - 1);
	const unsigned below = MIN_OF((unsigned)index, QUANTILES - 2);

	return quantiles->us[below] +
	       (index - below) * (quantiles->us[below + 1] - quantiles->us[below]);
}

/* Requests lie evenly between two quantiles. Piece 0 is the first quantile itself, and piece
 * QUANTILES the last. */
struct piece {
	double share;
	double from_us;
	double to_us;
};

static struct piece piece_of(const struct quantiles *q, unsigned index)
{
	return (struct piece){ (index ? quantile_tail(index - 1) : 1) -
				       (index < QUANTILES ? quantile_tail(index) : 0),
			       q->us[index ? index - 1 : 0], q->us[MIN_OF(index, QUANTILES - 1)] };
}

static double moment_of(const struct quantiles *quantiles, double power)
{
	double sum = 0;

	for (unsigned i = 0; i <= QUANTILES; i++) {
		const struct piece piece = piece_of(quantiles, i);

		sum += piece.share * pow((piece.from_us + piece.to_us) / 2, power);
	}
	return sum;
}

double quantiles_variation(const struct quantiles *quantiles)
{
	return fmax(moment_of(quantiles, 2) / pow(moment_of(quantiles, 1), 2) - 1, 0);
}

struct quantiles quantiles_of_slowest(const struct quantiles *quantiles, double count)
{
	struct quantiles slowest;

	for (unsigned i = 0; i < QUANTILES; i++)
		slowest.us[i] = quantiles_at(quantiles, -expm1(log1p(-quantile_tail(i)) / count));
	slowest.mean_us = quantiles->mean_us * moment_of(&slowest, 1) / moment_of(quantiles, 1);
	return slowest;
}

struct wait wait_add(struct wait a, struct wait b)
{
	return (struct wait){ a.mean_us + b.mean_us, a.variance + b.variance,
			      a.fixed_us + b.fixed_us };
}

double mixture_mean_us(const struct mixture *mixture)
{
	double mean_us = 0;

	EACH(flow, *mixture)
		mean_us += flow->share *
			   (flow->own.mean_us + flow->wait.mean_us + flow->wait.fixed_us);
	return mean_us;
}

/* The wait keeps its mean and variance. One that varies less than an exponential has a fixed part.
 */
static double flow_tail(const struct flow *flow, double us)
{
	const struct wait *wait = &flow->wait;
	const double scale_us =
		wait->mean_us > 0
			? fmax(fmin(sqrt(wait->variance), wait->mean_us),
			       wait->variance > wait->mean_us * wait->mean_us
				       ? (wait->variance / wait->mean_us + wait->mean_us) / 2
				       : 0)
			: 0;
	const double chance = scale_us > 0 ? fmin(wait->mean_us / scale_us, 1) : 0;
	const double left_us = us - wait->fixed_us - (wait->mean_us - chance * scale_us);
	double tail = 0;

	for (unsigned i = 0; i <= QUANTILES; i++) {
		const struct piece piece = piece_of(&flow->own, i);
		const double width_us = piece.to_us - piece.from_us;
		const double end_us = fmin(piece.to_us, left_us);

		if (piece.from_us > left_us) {
			tail += piece.share;
			continue;
		}

		const double below = width_us > 0 ? (end_us - piece.from_us) / width_us : 1;
		const double scales = chance > 0 ? (end_us - piece.from_us) / scale_us : 0;
		const double waits = chance > 0
					     ? chance * exp((end_us - left_us) / scale_us) *
						       (scales > 0 ? -expm1(-scales) / scales : 1)
					     : 0;

		tail += piece.share * (1 - below + below * waits);
	}
	return tail;
}

double mixture_tail(const struct mixture *mixture, double us)
{
	double tail = 0;

	EACH(flow, *mixture)
		tail += flow->share * flow_tail(flow, us);
	return tail;
}

double mixture_at(const struct mixture *mixture, double tail)
{
	double low = 0;
	double high = mixture_mean_us(mixture);

	if (!isfinite(high))
		return high;
	for (unsigned i = 0; i < MOST_DOUBLINGS && mixture_tail(mixture, high) > tail; i++) {
		low = high;
		high *= 2;
	}
	for (unsigned i = 0; i < HALVINGS; i++)
		*(mixture_tail(mixture, (low + high) / 2) > tail ? &low : &high) = (low + high) / 2;
	return high;
}

bool statistic_is_shown(enum statistic statistic, double samples)
{
	return !(samples * (statistic == STATISTIC_MEAN ? 1 : statistic_tails[statistic]) <
		 SAMPLES_ABOVE);
}
