/* What holds one array back, and what it gives when nothing else does. */
#ifndef RIGFIT_MODEL_LIMITS_ARRAYS_H
#define RIGFIT_MODEL_LIMITS_ARRAYS_H

#include "model/limits/fitter.h"

/* The network must have its shared resources. */
void arrays_fit(const struct fitter *f);

#endif
