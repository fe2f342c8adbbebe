/* Families: workloads that differ only in their mix, block size, jobs and queue depth. */
#ifndef RIGFIT_MODEL_DATA_FAMILY_H
#define RIGFIT_MODEL_DATA_FAMILY_H

#include "model/data/workload.h"

#define FAMILY_SECTOR_BYTES 512
#define FAMILY_MOST_DEPTH 65536 /* and jobs */

enum axis {
	AXIS_MIX,
	AXIS_SIZE,
	AXIS_JOBS,
	AXIS_DEPTH,
	AXES,
};

/* fio's names for them; ends with NULL. */
extern const char *const axis_names[];

/* As fio takes it: "64k" for a size. */
const char *axis_spell(struct pool *pool, enum axis axis, double value);

/* The percentage of reads, the bytes, the jobs on one array and a job's depth. NaN for a size that
 * is not one number, and for a mix that is unknown. */
struct coordinates {
	double at[AXES];
};

struct coordinates family_coordinates(const struct workload *workload);

/* Of one array. */
static inline double coordinates_in_flight(const struct coordinates *c)
{
	return c->at[AXIS_JOBS] * c->at[AXIS_DEPTH];
}

/* "randread" for an imported "randread-4k-d32-j1"; NULL for a name of another form. */
const char *family_of_import(struct pool *pool, const struct workload *workload);

/* A workload without options, with several sizes or with an unknown mix, is akin to itself alone.
 */
bool family_are_akin(const struct workload *a, const struct workload *b);

/* Whether they differ at most in how many requests are in flight. */
bool coordinates_ask_alike(const struct coordinates *a, const struct coordinates *b);

/* Whether `a` shows the limits better: it has more in flight, or else more jobs, more reads or
 * smaller requests. */
bool coordinates_lead(const struct coordinates *a, const struct coordinates *b);

/* Of the workloads that `vary` made with this one's requests, the one that leads; itself if it has
 * no family. */
const struct workload *family_deepest(const struct workloads *workloads,
				      const struct workload *workload);

/* "bs=16k, iodepth=4" for the axes on which they differ. */
const char *coordinates_describe(struct pool *pool, const struct coordinates *c,
				 const struct coordinates *other);

#endif
