/* RAID on the fast rig's drives: random arrivals at a build, replayed as md would serve them. */
#ifndef RIGFIT_T_FAST_ARRAYS_H
#define RIGFIT_T_FAST_ARRAYS_H

#include "base/lists.h"
#include "t/fast/queues.h"

/* One group with redundancy of its own. */
struct fast_group {
	struct counts drives;
};

struct fast_arrays {
	struct fast_group *items;
	size_t count;
	unsigned rows;	   /* of a grid, whose drives are listed row by row; or else 0 */
	unsigned parities; /* 0 for a mirror */
};

struct fast_service {
	double iops;
	double p99_us;
};

struct fast_service fast_arrays_replay(const struct fast_rules *rules,
				       const struct fast_arrays *arrays, double read_share,
				       double iops, unsigned requests);

#endif
