/* The percentiles of latency at a workload's own queue depth. */
#include "model/predict/percentiles.h"

#include <math.h>

/* Loads whose means lie so far apart show how a percentile follows the mean. */
#define APART 1.3
/* Of the logarithm of a percentile, from one run to the next. */
#define NOISE 0.08

/* The load itself if it was measured, or else the one with the nearest mean. */
static const struct summary *anchor_of(const struct workload_model *model,
				       const struct chain *chain, double mean_us,
				       enum statistic statistic)
{
	const struct load load = chain_load(chain);
	const struct summary *nearest = NULL;

	EACH(summary, model->measured) {
		if (!(summary->latency_us > 0 && summary_latency_us(summary, statistic) > 0))
			continue;
		if (load_equal(&summary->load, &load))
			return summary;
		if (!nearest || fabs(log(summary->latency_us / mean_us)) <
					fabs(log(nearest->latency_us / mean_us)))
			nearest = summary;
	}
	return nearest;
}

/* By how much it rose for each microsecond of the mean, from the lightest load to the heaviest; NaN
 * if they lie too close. */
static double slope_of(const struct workload_model *model, const struct chain *chain,
		       enum statistic statistic)
{
	const struct chain none = { .position = chain->position };
	const struct summary *light = anchor_of(model, &none, 1e-6, statistic);
	const struct summary *heavy = anchor_of(model, &none, 1e15, statistic);

	return heavy->latency_us < APART * light->latency_us
		       ? NAN
		       : (summary_latency_us(heavy, statistic) -
			  summary_latency_us(light, statistic)) /
				 (heavy->latency_us - light->latency_us);
}

/*
 * A longer queue that serves in order adds the same time to every request. One that does not
 * stretches them all alike. The range spans both.
 */
static struct span of_chain(const struct chain_prediction *chain, double mean_us,
			    enum statistic statistic)
{
	const struct summary *anchor = anchor_of(chain->model, &chain->chain, mean_us, statistic);

	if (!anchor || isnan(mean_us))
		return (struct span){ NAN, NAN, NAN };

	const double us = summary_latency_us(anchor, statistic);
	const double ratio = us / anchor->latency_us;
	const double more_us = mean_us - anchor->latency_us;
	const double slope = slope_of(chain->model, &chain->chain, statistic);
	const double least = more_us > 0 ? fmin(ratio, 1) : ratio;
	const double most = more_us > 0 ? fmax(ratio, 1) : ratio;

	return (struct span){ us + more_us * fmin(fmax(isnan(slope) ? sqrt(ratio) : slope, least),
						  most),
			      us + more_us * least, us + more_us * most };
}

/* Of all chains together. */
struct pooling {
	struct mixture mixture;
	bool is_whole; /* every chain has a flow */
	struct span worst[STATISTICS];
	bool is_unknown[STATISTICS];
};

static void add_chain(struct pool *pool, const struct prediction *kind,
		      const struct chain_prediction *chain, double share, struct pooling *pooling)
{
	const double mean_us = kind->latency_us[STATISTIC_MEAN].value * kind->iops / kind->arrays /
			       chain->iops_per_array;
	struct flow *flow = APPEND(pool, pooling->mixture);
	double us[STATISTICS];

	for (enum statistic statistic = STATISTIC_P50; statistic < STATISTICS; statistic++) {
		const struct span span = of_chain(chain, mean_us, statistic);

		us[statistic] = span.value;
		pooling->is_unknown[statistic] =
			pooling->is_unknown[statistic] || isnan(span.value);
		if (span.value > pooling->worst[statistic].value)
			pooling->worst[statistic] = span;
	}
	flow->share = share * chain->iops / kind->iops;
	if (!quantiles_of_percentiles(statistic_tails + 1, us + 1, STATISTICS - 1, mean_us,
				      &flow->own))
		pooling->is_whole = false;
}

void percentiles_add(struct pool *pool, const struct prediction *kinds, size_t count, double share,
		     struct prediction *p)
{
	const struct span mean = p->latency_us[STATISTIC_MEAN];
	struct pooling pooling = { .is_whole = true };
	double before_us = 0;

	for (size_t i = 0; i < count; i++)
		EACH(chain, kinds[i].chains)
			if ((i ? 1 - share : share) > 0)
				add_chain(pool, &kinds[i], chain, i ? 1 - share : share, &pooling);
	for (enum statistic statistic = STATISTIC_P50; statistic < STATISTICS; statistic++) {
		struct span span = pooling.worst[statistic];

		if (pooling.is_unknown[statistic])
			continue;
		if (pooling.is_whole && pooling.mixture.count > 1)
			span = span_scale(span,
					  mixture_at(&pooling.mixture, statistic_tails[statistic]) /
						  span.value);
		span = span_scale(span, fmax(before_us / span.value, 1));
		before_us = span.value;
		p->latency_us[statistic] =
			span_widen(span_widen(span, mean.value / mean.low, mean.high / mean.value),
				   exp(Z_90 * NOISE), exp(Z_90 * NOISE));
	}
}
