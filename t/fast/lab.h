/* A seed's lab, profiled by rigfit's own plan but against the replay, without fio. */
#ifndef RIGFIT_T_FAST_LAB_H
#define RIGFIT_T_FAST_LAB_H

#include "model/data/results.h"
#include "t/fast/rules.h"

/* Its workload is "w". Points and probes are as short as on the mounted rig, and so as noisy. */
struct results fast_lab_profile(struct pool *pool, const struct fast_rules *rules,
				bool with_probes);

#endif
