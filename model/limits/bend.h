/* Why the sweep's IOPS bent: a known resource, the card, or else something that only the curve
 * describes. */
#ifndef RIGFIT_MODEL_LIMITS_BEND_H
#define RIGFIT_MODEL_LIMITS_BEND_H

#include "model/limits/fitter.h"

/* Adds the sweep's loads that filled the card to `fills`. */
void bend_explain(const struct fitter *f, struct card_fills *fills);

#endif
