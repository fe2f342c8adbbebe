/* A trace kept for replay, since bcache's sizes cannot be had from one pass. A long one is sampled.
 */
#ifndef RIGFIT_MODEL_CACHE_RECORDING_H
#define RIGFIT_MODEL_CACHE_RECORDING_H

#include "base/error.h"
#include "base/pool.h"
#include "model/cache/stretches.h"

/* No extent crosses a multiple of this. */
#define RECORDING_GRID_SECTORS 32U

struct recorded {
	int64_t time_ns;
	uint64_t number; /* of reads and writes before it */
	uint64_t start;	 /* its first sector's block_key(); in the end, its first extent */
	uint32_t length; /* in sectors; in the end, in extents */
	uint8_t op;
	bool is_sequential[2]; /* past the cut-off: if writes are watched, and if they go around */
};

/* The ends of the last requests, from which bcache tells a stream. */
#define RECENT_IOS 128
struct recent_ios {
	uint64_t ends[RECENT_IOS];
	int64_t until_ns[RECENT_IOS];
	uint32_t run_bytes[RECENT_IOS];
	uint8_t older[RECENT_IOS]; /* a ring */
	uint8_t newer[RECENT_IOS];
	uint8_t oldest;
	uint64_t last_run_bytes;
	uint64_t mean_run_bytes;
};

struct recording {
	uint64_t cutoff_bytes; /* 0 for none */
	struct recent_ios recent[2];
	struct stretches stretches;
	double bytes[2];
	unsigned sample_shift; /* it keeps one region in 2^shift */
	uint64_t weight;
	struct recorded *items;
	size_t count;
	size_t room;

	/* The address space, cut wherever a request starts or ends. Extent i is from edge i to edge
	 * i + 1. */
	uint64_t *edges;
	size_t edge_count;
};

struct recording *recording_start(struct pool *pool, uint64_t cutoff_bytes);

/* Fits a struct relay_sink: the context is the recording, and the items are requests. */
bool recording_take(void *context, const void *items, size_t count, struct error *err);

/* Cuts the extents. */
void recording_finish(struct recording *recording);

static inline uint32_t recording_sectors(const struct recording *recording, size_t extent)
{
	return (uint32_t)(recording->edges[extent + 1] - recording->edges[extent]);
}

#endif
