/* How well a model matches the points that it was fitted to. */
#ifndef RIGFIT_MODEL_FIT_GOODNESS_H
#define RIGFIT_MODEL_FIT_GOODNESS_H

#include "base/lists.h"

struct goodness {
	unsigned points;
	double mape_percent; /* the mean absolute error, over the measured value */
	double worst_percent;
	double r2; /* below 0 where a plain mean would match better; NaN if nothing varies */
};

/* Starts as { 0 }. */
struct comparison {
	struct reals measured;
	struct reals modelled;
};

void comparison_add(struct pool *pool, struct comparison *comparison, double measured,
		    double modelled);
struct goodness comparison_goodness(const struct comparison *comparison);

/* Positive where the model is too high; NaN if nothing was measured. */
double error_percent(double measured, double modelled);

#endif
