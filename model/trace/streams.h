/* Finds sequential runs among interleaved requests. */
#ifndef RIGFIT_MODEL_TRACE_STREAMS_H
#define RIGFIT_MODEL_TRACE_STREAMS_H

#include "model/trace/request.h"

#define STREAM_WINDOW 256
#define STREAM_BUCKETS 2048
#define USUAL_STREAM_BYTES (UINT64_C(1) << 20)

/* Starts as { .long_bytes = N }. Requests are numbered from 1. */
struct streams {
	uint64_t long_bytes;
	uint64_t seen;
	uint64_t newest[STREAM_BUCKETS];
	struct stream_end {
		uint64_t offset;
		uint64_t run_bytes;
		uint64_t older; /* in the same bucket */
		uint32_t kind;
	} recent[STREAM_WINDOW];
};

/* Sets REQUEST_FOLLOWS and REQUEST_STREAM. */
void streams_mark(struct streams *streams, struct request *request);

#endif
