/* A build under random arrivals: an open network of the limits model's resources. */
#ifndef RIGFIT_MODEL_PREDICT_ARRIVALS_H
#define RIGFIT_MODEL_PREDICT_ARRIVALS_H

#include "model/predict/predict.h"

/* Reads and writes may be two workloads. */
#define ARRIVALS_MOST_KINDS 2U

/* Requests of one kind. Their parts have the same chains as those of the other. */
struct traffic {
	struct parts parts;
	double share;
};

struct arrivals;

/* Whether the model knows latency under random arrivals. */
static inline bool arrivals_are_known(const struct workload_model *model)
{
	return model->latency.knots.count;
}

/* For requests that are spread evenly over the arrays. Every model must know them. */
const struct arrivals *arrivals_prepare(struct pool *pool, const struct traffic *kinds,
					size_t count);

/* The load at which the first resource is full. */
struct span arrivals_most_iops(const struct arrivals *arrivals);

/* NaN if too few samples stand behind it, and infinite at or above that load. */
struct span arrivals_latency_us(const struct arrivals *arrivals, double iops,
				enum statistic statistic);

/* At no more than that load. `only` is the one statistic wanted, or STATISTICS for all. */
struct prediction arrivals_predict(struct pool *pool, const struct arrivals *arrivals, double iops,
				   enum statistic only);

/*
 * The share of one chain's requests that take longer than `us`, in a build of so many arrays and so
 * many IOPS. Each kind has that chain as its only part. Infinite if a resource is full. A cautious
 * answer has every doubt at its bad end.
 */
double arrivals_share_over(const struct traffic *kinds, size_t count, unsigned arrays, double iops,
			   double us, bool is_cautious);

#endif
