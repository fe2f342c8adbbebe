/* A member of a family that was not measured, from predictions of those that were. */
#ifndef RIGFIT_MODEL_PREDICT_MEMBER_H
#define RIGFIT_MODEL_PREDICT_MEMBER_H

#include "base/error.h"
#include "model/fit/kin.h"
#include "model/predict/predict.h"

struct member_source {
	struct kin kin;
	enum axis last; /* of the axes that count; random arrivals have no jobs and no depth */
	void *context;
	struct prediction (*predict)(struct pool *pool, void *context,
				     const struct workload_model *model);
};

/* Fails if the place lies off an axis on which one value was measured. */
bool member_predict(struct pool *pool, const struct member_source *source,
		    const struct coordinates *place, struct prediction *prediction,
		    struct error *err);

/*
 * A time that has a floor, and grows in proportion once x is large: y^k = a + b x^k. It passes
 * through the first two points. A third, if `count` is 3, sets how sharp the knee is.
 */
double member_knee(const double *xs, const double *ys, size_t count, double x);

#endif
