/* Sets what fio counted beside what the disks did. */
#ifndef RIGFIT_HARNESS_CROSSCHECK_H
#define RIGFIT_HARNESS_CROSSCHECK_H

#include "harness/state/array.h"

/* The disks' bytes in two spans of time: one inside fio's measured window, and one around it. */
struct disk_bytes {
	double inside;
	double around;
};

struct crosscheck {
	const char *fault; /* how they disagree; NULL if they do not, or cannot be compared */
	bool is_certain;   /* no layer between them could explain it */
};

struct crosscheck crosscheck_disks(struct pool *pool, const struct workload *workload, bool writes,
				   const struct arrays *arrays, double fio_bytes,
				   struct disk_bytes disks);

#endif
