/* The fast rig's rules played through without a clock: the truth, in milliseconds. */
#ifndef RIGFIT_T_FAST_REPLAY_H
#define RIGFIT_T_FAST_REPLAY_H

#include "model/data/quantiles.h"
#include "t/fast/rules.h"

struct fast_load {
	unsigned depths[FAST_DRIVES]; /* 0: the drive is idle */
	unsigned block_bytes;
	bool writes;
	double ramp_s;
	double seconds;
	uint64_t chance;
	double arrivals_iops; /* above 0: so many come at random, to any drive that is not idle */
	struct pool *keep;    /* for the histogram; NULL: none is wanted */
};

struct fast_outcome {
	double iops;
	double drive_iops[FAST_DRIVES];
	double latency_us;
	double percentiles_us[STATISTICS]; /* these two only with `keep` */
	struct histogram histogram;
	const char *bottleneck; /* in rigfit's words */
};

/* The rig's own workload on every drive of a build, for long enough to be exact to about 0.5%. */
struct fast_load fast_load_of(const struct fast_rules *rules, const struct fast_build *build);

/* Each drive keeps its depth of requests in flight, unless they arrive at random. */
struct fast_outcome fast_replay(const struct fast_rules *rules, const struct fast_load *load);

/* Of the load that fills the first resource. */
static const double fast_shares[] = { 0.2, 0.5, 0.8 };

/* The rig's own requests, arriving at random at such a share, until there have been so many. */
struct fast_load fast_arrivals_of(struct pool *keep, const struct fast_rules *rules,
				  const struct fast_build *build, double share, double requests);

#endif
