/* Describes a workload from its trace: sizes, bursts, working set and skew. */
#ifndef RIGFIT_MODEL_TRACE_PORTRAIT_H
#define RIGFIT_MODEL_TRACE_PORTRAIT_H

#include "base/error.h"
#include "model/trace/request.h"

#define PORTRAIT_BLOCK_BYTES 4096U
#define SIZE_CLASSES 22 /* up to 512 bytes, up to 1 KiB... up to 1 GiB */
#define SKEW_STEPS 5

struct size_class {
	uint64_t most_bytes;
	double count[2]; /* by OP_READ and OP_WRITE */
	double bytes[2];
};

struct skew_step {
	double blocks_percent; /* the hottest of those that were touched */
	double accesses_percent;
};

struct portrait {
	const struct trace_facts *trace;
	struct size_class sizes[SIZE_CLASSES];
	double peak_iops; /* in a whole second; NaN if there was none */
	double working_set_bytes;
	double touched_bytes[2];
	double once_percent; /* of the blocks */
	struct skew_step skew[SKEW_STEPS];
	unsigned sample_shift; /* the last four come from one block in 2^shift */
};

struct sitting;

/* It follows at most `most_blocks`, and samples beyond that. */
struct sitting *portrait_start(struct pool *pool, size_t most_blocks);

/* Fits a struct relay_sink: the context is the sitting, and the items are requests. */
bool portrait_take(void *context, const void *items, size_t count, struct error *err);

struct portrait portrait_finish(struct pool *pool, const struct sitting *sitting,
				const struct trace_facts *trace);

#endif
