/* A seed's lab, profiled by rigfit's own plan but against the replay, without fio. */
#ifndef RIGFIT_T_FAST_LAB_H
#define RIGFIT_T_FAST_LAB_H

#include "formats/recipe/vary.h"
#include "t/fast/rules.h"

struct fast_method {
	double runtime_s;
	bool probes;
	bool latency;
	double latency_time_s;	    /* 0: the default */
	bool both_ways;		    /* "r" reads and "w" writes, whatever the rules say */
	bool long_names;	    /* "randread" and "randwrite" instead */
	struct variation variation; /* of size and depth */
};

/* Points and probes as short as on the mounted rig, and so as noisy. */
#define FAST_RUNTIME_S 1.5

/* Its workload, or its family, is "w". */
struct results fast_lab_profile(struct pool *pool, const struct fast_rules *rules,
				const struct fast_method *method);

#endif
