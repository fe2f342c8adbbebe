/* Names what most likely held a point's IOPS down. */
#ifndef RIGFIT_MODEL_FIT_LIMIT_H
#define RIGFIT_MODEL_FIT_LIMIT_H

#include "model/data/summary.h"
#include "model/data/workload.h"

/* Frames and packets take their share of a link before the data does. */
#define NEAR_LINE_RATE 0.80
/* A queue of 16 over three disks leaves each idle a ninth of the time, and short runs scatter. */
#define DISKS_BUSY 0.7
#define NEAR_PACE 0.97

/* What the other points of a workload show. */
struct limit_context {
	const struct workload *workload;
	struct summaries summaries;
	unsigned saturation_arrays; /* of the chassis; 0 if it was not seen */
	struct points points;
};

/* `points` are the workload's valid ones, with the point that is to be judged. */
struct limit_context limit_context(struct pool *pool, const struct workload *workload,
				   const struct points *points);

struct limit limit_name(struct pool *pool, const struct point *point,
			const struct limit_context *context);

/* Whether one member held its array's queue all through the point. That alone does not make it
 * slow. */
bool limit_has_suspect(const struct evidence *e);

#endif
