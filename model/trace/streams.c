/* Finds sequential runs among interleaved requests. */
#include "model/trace/streams.h"

static size_t bucket_of(uint32_t kind, uint64_t offset)
{
	return (size_t)((offset + kind) * 0x9e3779b97f4a7c15 >> 53) % STREAM_BUCKETS;
}

void streams_mark(struct streams *streams, struct request *request)
{
	const uint32_t kind = 2U * request->volume + request->op;
	const uint64_t number = ++streams->seen;
	const uint64_t end = request->offset + request->bytes;
	uint64_t run_bytes = 0;

	for (uint64_t at = streams->newest[bucket_of(kind, request->offset)];
	     at && number - at <= STREAM_WINDOW; at = streams->recent[at % STREAM_WINDOW].older) {
		struct stream_end *before = &streams->recent[at % STREAM_WINDOW];

		if (before->offset == request->offset && before->kind == kind) {
			/* A run has one sequel; or else a block that is read often would extend it.
			 */
			run_bytes = before->run_bytes;
			before->run_bytes = 0;
			break;
		}
	}
	if (run_bytes)
		request->flags |= run_bytes >= streams->long_bytes
					  ? REQUEST_FOLLOWS | REQUEST_STREAM
					  : REQUEST_FOLLOWS;

	uint64_t *newest = &streams->newest[bucket_of(kind, end)];

	streams->recent[number % STREAM_WINDOW] =
		(struct stream_end){ end, run_bytes + request->bytes, *newest, kind };
	*newest = number;
}
