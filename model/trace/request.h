/* One request of a block trace, and what a whole trace amounts to. */
#ifndef RIGFIT_MODEL_TRACE_REQUEST_H
#define RIGFIT_MODEL_TRACE_REQUEST_H

#include <stdint.h>

#include "base/lists.h"
#include "base/random.h"

#define SECTOR_BYTES 512U
#define LARGEST_REQUEST (UINT32_C(1) << 30)
#define LARGEST_OFFSET (UINT64_C(1) << 57)
#define MOST_VOLUMES 65535U

enum request_op {
	OP_READ,
	OP_WRITE,
	OP_TRIM,
	OP_SYNC,
	OP_DATASYNC,
	OP_VERIFY,
};

enum request_flag {
	REQUEST_FUA = 1,
	REQUEST_DPO = 2,
	REQUEST_FOLLOWS = 4, /* it starts where a recent one of its kind ended */
	REQUEST_STREAM = 8,  /* and that run was long already */
};

struct request {
	int64_t time_ns; /* after the first request; never less than the one before */
	uint64_t offset;
	uint32_t bytes; /* 0 only for a sync */
	uint16_t volume;
	uint8_t op;
	uint8_t flags;
};

struct trace_volume {
	const char *name;
	double requests;
	double bytes;
	uint64_t extent; /* the end of its furthest request */
};

/* Counts are doubles, which are exact up to 2^53. The arrays are by OP_READ and OP_WRITE. */
struct trace_facts {
	const char *name;
	const char *format;
	const char *units; /* in words */
	double requests;   /* reads and writes */
	double count[2];
	double bytes[2];
	double following[2];
	double streaming[2];
	double others; /* trims, syncs and verifies */
	double trims;
	double empty; /* of no bytes, and left out */
	double skipped;
	double copies;	    /* made by stacked devices, and left out */
	double lost_events; /* at least; NaN if the tracer lost some, and gives no number */
	uint32_t largest_bytes;
	uint64_t largest_line;
	bool timed;
	double tick_ns; /* if all stamps are whole milliseconds or coarser; else 0 */
	double seconds; /* NaN if unknown */
	struct {
		struct trace_volume *items;
		size_t count;
	} volumes;
	struct strings caveats;
};

/* Tells the blocks of all volumes apart. A block is at least a sector. */
static inline uint64_t block_key(unsigned volume, uint64_t block)
{
	return (uint64_t)volume << 48 | block;
}

/* Whether a block is among the one in 2^shift that a sample follows. */
static inline bool block_is_sampled(uint64_t key, unsigned shift)
{
	return !shift || !(random_mix(key + 0x632be59bd9b4e019) >> (64 - shift));
}

#endif
