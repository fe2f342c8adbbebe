/* Names what most likely held a point's IOPS down. */
#ifndef RIGFIT_MODEL_FIT_LIMIT_H
#define RIGFIT_MODEL_FIT_LIMIT_H

#include "model/data/results.h"

/* Sets the point's limit from its evidence, and from the lighter loads among `earlier`. */
void limit_name(struct pool *pool, struct point *point, const struct points *earlier);

#endif
