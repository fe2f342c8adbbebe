/* Fits the limits model to one workload's loads, its curve and the rig's probes. */
#ifndef RIGFIT_MODEL_LIMITS_FIT_H
#define RIGFIT_MODEL_LIMITS_FIT_H

#include "model/limits/network.h"

struct network_sources {
	const struct rig *rig;
	struct workload workload;
	const struct summaries *summaries;
	const struct probes *probes;
	const struct curve_model *curve; /* may have no knots */
	const struct dae_model *dae;
	const struct cpu_model *cpu;
	unsigned fixed_jobs; /* over all arrays; 0 if each has its own */
};

/* With no loads, the network has only its demand. `caveats` gets what the measurements contradict.
 */
struct network network_fit(struct pool *pool, const struct network_sources *sources,
			   struct strings *caveats);

/* Whether it rests on more than the sweep's IOPS. */
bool network_has_evidence(const struct network *network);

#endif
