/* The paper's chassis model: one IOPS figure for the chassis, however many arrays are busy. */
#ifndef RIGFIT_MODEL_FIT_CHASSIS_H
#define RIGFIT_MODEL_FIT_CHASSIS_H

#include "model/basis.h"
#include "model/data/summary.h"
#include "model/fit/goodness.h"

struct chassis_model {
	double iops; /* the mean of peak_iops and last_iops */
	enum basis basis;
	double peak_iops;
	unsigned peak_arrays;
	double last_iops; /* at the most arrays */
	unsigned last_arrays;
	unsigned saturation_arrays; /* 0 if IOPS were still rising at the last count */
	double saturation_iops;
	struct goodness goodness;
};

/* Needs at least one point in the chassis. */
struct chassis_model chassis_fit(struct pool *pool, const struct points *points,
				 const struct summaries *summaries);

/* The mean error, in percent, on each array count when the fit has not seen it; NaN under three
 * counts. */
double chassis_left_out_percent(const struct summaries *summaries);

#endif
