/* The chassis's curve as an average over a grid of shapes, each weighted by how well it fits. */
#ifndef RIGFIT_MODEL_FIT_SHAPES_H
#define RIGFIT_MODEL_FIT_SHAPES_H

#include "model/data/summary.h"

struct shapes;

/* From the points in the chassis; there must be one. A point that no shape explains is set aside.
 */
const struct shapes *shapes_fit(struct pool *pool, const struct points *all);

struct estimate {
	double iops;
	double doubt; /* the standard deviation of its logarithm */
};

/* A shape that falls is held level past `level_from` arrays. */
struct estimate shapes_estimate(const struct shapes *shapes, double arrays, double level_from);

/* The mean error, in percent, on each array count when the fit has not seen it; NaN under three
 * counts. */
double shapes_left_out_percent(const struct shapes *shapes);

/* The ids of the points that were set aside. */
const struct strings *shapes_outliers(const struct shapes *shapes);

#endif
