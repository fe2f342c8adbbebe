/* The paper's chassis model: one IOPS figure for the chassis, however many arrays are busy. */
#include "model/fit/chassis.h"

#include <math.h>

#define NEAR_PEAK 0.95
#define SATURATED_GAIN 0.25

/*
 * The fewest arrays that come near the peak, provided that those added later bring little. The
 * second test matters on a long straight line, where 23 arrays are near 24 too.
 */
static void find_saturation(const struct summaries *summaries, struct chassis_model *model)
{
	EACH(knee, *summaries) {
		if (!load_is_chassis(&knee->load) || knee->iops < NEAR_PEAK * model->peak_iops)
			continue;

		const double added = model->last_arrays - knee->load.arrays;
		const double per_array = knee->iops / knee->load.arrays;

		if (model->peak_iops - knee->iops < SATURATED_GAIN * per_array * added) {
			model->saturation_arrays = knee->load.arrays;
			model->saturation_iops = knee->iops;
			return;
		}
	}
}

struct chassis_model chassis_fit(struct pool *pool, const struct points *points,
				 const struct summaries *summaries)
{
	const struct summary *last = summaries_fullest(summaries, 0, 1);
	const struct summary *peak = last;
	struct comparison comparison = { 0 };

	EACH(summary, *summaries)
		if (load_is_chassis(&summary->load) && summary->iops > peak->iops)
			peak = summary;

	struct chassis_model model = {
		.iops = (peak->iops + last->iops) / 2,
		.basis = BASIS_FITTED,
		.peak_iops = peak->iops,
		.peak_arrays = peak->load.arrays,
		.last_iops = last->iops,
		.last_arrays = last->load.arrays,
		.saturation_iops = NAN,
	};

	find_saturation(summaries, &model);
	EACH(point, *points)
		if (load_is_chassis(&point->load))
			comparison_add(pool, &comparison, point->iops, model.iops);
	model.goodness = comparison_goodness(&comparison);
	return model;
}

double chassis_left_out_percent(const struct summaries *summaries)
{
	double sum = 0;
	double counts = 0;

	EACH(left_out, *summaries) {
		double peak = 0;
		double last = 0;

		if (!load_is_chassis(&left_out->load))
			continue;
		EACH(other, *summaries) {
			if (other != left_out && load_is_chassis(&other->load)) {
				peak = fmax(peak, other->iops);
				last = other->iops;
			}
		}
		sum += fabs(error_percent(left_out->iops, (peak + last) / 2));
		counts++;
	}
	return counts >= 3 ? sum / counts : NAN;
}
