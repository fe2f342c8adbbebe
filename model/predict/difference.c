/* Whether two profiles' measurements differ by more than their noise. */
#include "model/predict/difference.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "base/words.h"

#define FALSE_ALARMS 0.05

const char *const verdict_names[] = { "unknown", "within noise", "exceeds noise", NULL };

/* Student's t on the logarithms, with the noise pooled over all loads of both profiles. */
struct test {
	double noise;
	double freedom;
};

static struct test pool_noise(struct pool *pool, const struct workload_difference *difference)
{
	struct summaries both = { 0 };

	EACH(summary, difference->a->measured)
		*APPEND(pool, both) = *summary;
	EACH(summary, difference->b->measured)
		*APPEND(pool, both) = *summary;
	return (struct test){ summaries_noise(&both), summaries_freedom(&both) };
}

static double margin(const struct test *test, double variance, double chance)
{
	return test->freedom > 0 ? test->noise * sqrt(variance) *
					   gsl_cdf_tdist_Qinv(chance / 2, test->freedom)
				 : NAN;
}

static enum verdict judge(double log_ratio, double log_margin)
{
	if (isnan(log_margin))
		return VERDICT_UNKNOWN;
	return fabs(log_ratio) > log_margin ? VERDICT_EXCEEDS_NOISE : VERDICT_WITHIN_NOISE;
}

static void compare_loads(struct pool *pool, struct workload_difference *difference)
{
	const struct test test = pool_noise(pool, difference);
	const double chance = FALSE_ALARMS / (double)(difference->a->measured.count + 1);
	double sum = 0;
	double variances = 0;

	EACH(a, difference->a->measured) {
		const struct summary *b = summaries_find(&difference->b->measured, &a->load);

		if (!b)
			continue;

		const double ratio = log(b->iops / a->iops);
		const double variance = 1.0 / a->repeats + 1.0 / b->repeats;
		const double half = margin(&test, variance, FALSE_ALARMS);

		*APPEND(pool, difference->loads) =
			(struct load_difference){ a->load,    a->iops,
						  b->iops,    100 * expm1(ratio),
						  100 * half, judge(ratio, half) };
		difference->verdict =
			MAX_OF(difference->verdict, judge(ratio, margin(&test, variance, chance)));
		sum += ratio;
		variances += variance;
	}
	difference->percent =
		difference->loads.count ? 100 * expm1(sum / (double)difference->loads.count) : NAN;
	if (difference->loads.count)
		difference->verdict =
			MAX_OF(difference->verdict, judge(sum, margin(&test, variances, chance)));
}

struct differences differences_between(struct pool *pool, const struct profile *a,
				       const struct profile *b)
{
	struct differences differences = { 0 };

	EACH(x, a->workloads) {
		EACH(y, b->workloads) {
			if (!words_equal(x->name, y->name))
				continue;

			struct workload_difference *difference = APPEND(pool, differences);

			*difference = (struct workload_difference){
				.name = x->name,
				.a = x,
				.b = y,
				.same_options = settings_equal(&x->options, &y->options)
			};
			compare_loads(pool, difference);
		}
	}
	return differences;
}
