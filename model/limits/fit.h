/* Fits the limits model to one workload's loads, its curve and the rig's probes. */
#ifndef RIGFIT_MODEL_LIMITS_FIT_H
#define RIGFIT_MODEL_LIMITS_FIT_H

#include "model/limits/fitter.h"

/* With no loads, the network has only its demand. `caveats` gets what the measurements contradict.
 */
struct network network_fit(struct pool *pool, const struct network_sources *from,
			   struct strings *caveats);

/* Whether it rests on more than the sweep's IOPS. */
bool network_has_evidence(const struct network *network);

#endif
