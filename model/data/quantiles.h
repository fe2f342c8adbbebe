/* A distribution of latencies, and what a wait in a queue makes of it. */
#ifndef RIGFIT_MODEL_DATA_QUANTILES_H
#define RIGFIT_MODEL_DATA_QUANTILES_H

#include "base/lists.h"

/* From the 1st percentile to the 99.999th, in even steps of the odds. */
#define QUANTILES 43U
/* A percentile is unknown unless so many of its samples lie above it. */
#define SAMPLES_ABOVE 10.0

enum statistic {
	STATISTIC_MEAN,
	STATISTIC_P50,
	STATISTIC_P99,
	STATISTIC_P999,
	STATISTICS,
};

/* The share of requests that take longer; NaN for the mean. */
extern const double statistic_tails[STATISTICS];

struct quantiles {
	double mean_us;
	double us[QUANTILES];
};

/* fio's bins: how many requests took about so long. The times rise. */
struct histogram {
	struct reals us;
	struct reals counts;
};

/* Taken as no wait for some requests, and an exponential one for the rest. */
struct wait {
	double mean_us;
	double variance;
	double fixed_us; /* that every request takes besides */
};

/* A share of all requests. */
struct flow {
	double share;
	struct quantiles own;
	struct wait wait;
};

struct mixture {
	struct flow *items;
	size_t count;
};

/* The share of requests above quantile `index`. */
double quantile_tail(unsigned index);

double histogram_samples(const struct histogram *histogram);

/* Past its last few samples, the tail goes on as an exponential one. It must not be empty. */
struct quantiles quantiles_of_histogram(const struct histogram *histogram, double mean_us);

/* Through the known ones among `count` percentiles, given by falling tails. False if fewer than two
 * are known. */
bool quantiles_of_percentiles(const double *tails, const double *us, size_t count, double mean_us,
			      struct quantiles *quantiles);

/* The latency that this share of requests exceeds. */
double quantiles_at(const struct quantiles *quantiles, double tail);

/* Of the slowest of so many independent ones; the count need not be whole. */
struct quantiles quantiles_of_slowest(const struct quantiles *quantiles, double count);

/* The squared coefficient of variation. */
double quantiles_variation(const struct quantiles *quantiles);

/* One wait after another, independent of it. */
struct wait wait_add(struct wait a, struct wait b);

double mixture_mean_us(const struct mixture *mixture);

/* The share of their requests that take longer than this, and the reverse. */
double mixture_tail(const struct mixture *mixture, double us);
double mixture_at(const struct mixture *mixture, double tail);

/* Whether so many samples show this statistic. NaN stands for a count that nobody knows, and
 * passes. */
bool statistic_is_shown(enum statistic statistic, double samples);

#endif
