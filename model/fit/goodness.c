/* How well a model matches the points that it was fitted to. */
#include "model/fit/goodness.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

double error_percent(double measured, double modelled)
{
	return measured > 0 ? 100 * (modelled - measured) / measured : NAN;
}

void comparison_add(struct pool *pool, struct comparison *comparison, double measured,
		    double modelled)
{
	if (!isfinite(error_percent(measured, modelled)))
		return;
	*APPEND(pool, comparison->measured) = measured;
	*APPEND(pool, comparison->modelled) = modelled;
}

struct goodness comparison_goodness(const struct comparison *comparison)
{
	const size_t count = comparison->measured.count;
	struct goodness goodness = { .points = (unsigned)count };
	double squares = 0;

	if (!count)
		return (struct goodness){ 0, NAN, NAN, NAN };
	for (size_t i = 0; i < count; i++) {
		const double measured = comparison->measured.items[i];
		const double modelled = comparison->modelled.items[i];
		const double error = fabs(error_percent(measured, modelled));

		goodness.mape_percent += error / (double)count;
		goodness.worst_percent = fmax(goodness.worst_percent, error);
		squares += pow(modelled - measured, 2);
	}

	const double total = gsl_stats_tss(comparison->measured.items, 1, count);

	goodness.r2 = total > 0 ? 1 - squares / total : NAN;
	return goodness;
}
