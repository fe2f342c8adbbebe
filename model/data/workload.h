/* What a workload's fio options ask for. */
#ifndef RIGFIT_MODEL_DATA_WORKLOAD_H
#define RIGFIT_MODEL_DATA_WORKLOAD_H

#include "model/data/fio_value.h"
#include "model/data/results.h"

/* In place of `numjobs`, for an imported series with the same jobs over any number of arrays. */
#define WORKLOAD_ALL_JOBS "jobs_in_all"
/* Of imported runs that are kept apart from others for their targets: a short name for those. */
#define WORKLOAD_ON "on_targets"
/* The value of an option that an imported report does not show. */
#define WORKLOAD_UNKNOWN "unknown"

enum direction {
	DIRECTION_READ,
	DIRECTION_WRITE,
	DIRECTION_TRIM,
	DIRECTIONS,
};

/* "reads", "writes" and "trims" */
extern const char *const direction_names[DIRECTIONS];

/* The value that fio is given: the workload's, rigfit's default, or else `fallback`. */
const char *workload_option(const struct workload *workload, const char *key, const char *fallback);

/* Ends with a NULL key. A workload may overrule these. */
extern const struct setting workload_defaults[];

/* The value of `iodepth` or `numjobs`; 1 if absent. */
unsigned workload_count(const struct workload *workload, const char *key);

/* Whether the option is there, and not 0. */
bool workload_has(const struct workload *workload, const char *key);

/* By its options alone; what a trace does is for its reader to say. */
bool workload_does(const struct workload *workload, enum direction direction);
bool workload_is_random(const struct workload *workload);
bool workload_writes_randomly(const struct workload *workload);

/* Whether its requests pass the page cache, on their way through the kernel's block layer. */
bool workload_is_direct(const struct workload *workload);

/* False for a synchronous engine, whose jobs send one request at a time. */
bool workload_has_queue(const struct workload *workload);

/* A size or an alignment that its requests have, and the option that sets it. */
struct grain {
	double bytes;
	const struct setting *option; /* NULL for fio's default */
};

struct grains {
	struct grain *items;
	size_t count;
};

struct grains workload_block_sizes(struct pool *pool, const struct workload *workload);

/* Those, and the alignments and offsets. */
struct grains workload_grains(struct pool *pool, const struct workload *workload);

/* Where the jobs on one array work. NaN for what cannot be worked out. */
struct extent {
	double offset_bytes; /* of the first job */
	double size_bytes;   /* of the first job */
	double end_bytes;    /* of the last job */
};

struct extent workload_extent(struct pool *pool, const struct workload *workload,
			      double array_bytes);

/* Whether anything but the storage holds its requests back. */
bool workload_is_paced(const struct workload *workload);

/* The IOPS that it allows one array; NaN unless it names a rate for all that it does. */
double workload_pace_iops(const struct workload *workload);

#endif
