/* The fast rig's rules played through without a clock: the truth, in milliseconds. */
#ifndef RIGFIT_T_FAST_REPLAY_H
#define RIGFIT_T_FAST_REPLAY_H

#include "t/fast/rules.h"

struct fast_load {
	unsigned depths[FAST_DRIVES]; /* 0: the drive is idle */
	unsigned block_bytes;
	bool writes;
	double ramp_s;
	double seconds;
	uint64_t chance;
};

struct fast_outcome {
	double iops;
	double drive_iops[FAST_DRIVES];
	double latency_us;
	const char *bottleneck; /* in rigfit's words */
};

/* The rig's own workload on every drive of a build, for long enough to be exact to about 0.5%. */
struct fast_load fast_load_of(const struct fast_rules *rules, const struct fast_build *build);

/* Each drive keeps its depth of requests in flight. */
struct fast_outcome fast_replay(const struct fast_rules *rules, const struct fast_load *load);

#endif
