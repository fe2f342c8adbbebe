/* What one chain gives by each family of models, and what all chains together are held to. */
#ifndef RIGFIT_MODEL_PREDICT_OFFER_H
#define RIGFIT_MODEL_PREDICT_OFFER_H

#include "model/fit/profile.h"

struct offer {
	double iops[ENDS];
	bool is_inside; /* what was measured */
};

/* Before what the chain shares with others. */
struct offer offer_of_chain(const struct workload_model *model, const struct chain *chain);

/* Its estimate alone, which takes less time. */
double offer_iops(const struct workload_model *model, const struct chain *chain);

/* The limits model heeds all its resources, and the other families only those that were asked for.
 */
bool offer_heeds(const struct workload_model *model, const struct resource *resource);

/* The host's ceiling on a build of so many arrays. `only` is its chain if it has just one, or NULL.
 */
double offer_host_iops(const struct workload_model *model, unsigned arrays,
		       const struct chain *only, enum end end);

/* The least of that and the other ceilings that all its cards share; infinite if there is none. */
double offer_shared_iops(const struct workload_model *model, unsigned arrays,
			 const struct chain *only, enum end end);

/* The cores that such a build takes, and the IOPS at which it takes so many. */
double offer_cores(const struct workload_model *model, double iops, unsigned arrays, enum end end);
double offer_iops_on_cores(const struct workload_model *model, double cores, unsigned arrays);

#endif
