/* The percentiles of latency at a workload's own queue depth. */
#ifndef RIGFIT_MODEL_PREDICT_PERCENTILES_H
#define RIGFIT_MODEL_PREDICT_PERCENTILES_H

#include "model/predict/predict.h"

/*
 * Fills them in from the mean, and from how they lay beside the mean on the measured loads. `kinds`
 * are the predictions that `prediction` is a mix of, with `share` for the first; or else itself.
 */
void percentiles_add(struct pool *pool, const struct prediction *kinds, size_t count, double share,
		     struct prediction *prediction);

#endif
