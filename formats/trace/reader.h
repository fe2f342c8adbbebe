/* Reads a block trace of any known format as a stream of requests. */
#ifndef RIGFIT_FORMATS_TRACE_READER_H
#define RIGFIT_FORMATS_TRACE_READER_H

#include "base/relay.h"
#include "model/trace/request.h"

enum trace_format {
	TRACE_AUTO,
	TRACE_CSV,
	TRACE_MSR,
	TRACE_ALIBABA,
	TRACE_SPC,
	TRACE_DISKSIM,
	TRACE_BLKPARSE,
	TRACE_IOLOG,
};

/* Indexed by format; ends with NULL. */
extern const char *const trace_format_names[];

/* For an operation that is written as 0 or 1. */
enum read_code {
	READS_ARE_UNSTATED,
	READS_ARE_0,
	READS_ARE_1,
};

/* What is left at zero is detected, or has its usual value. */
struct trace_options {
	enum trace_format format;
	const char *columns; /* a header, between commas */
	double time_unit_ns;
	uint64_t offset_unit;
	uint64_t size_unit;
	enum read_code read_code;
	bool skip_bad_rows;
	uint64_t stream_bytes;
	struct strings volumes; /* to keep; all, if it is empty */
};

struct trace;

/* "-" is stdin. The trace goes on using the pool, from whichever thread reads it. */
bool trace_open(struct pool *pool, const char *path, const struct trace_options *options,
		struct trace **trace, struct error *err);

/* Fills `room` unless the trace ends. A trace without requests is an error. */
bool trace_read(struct trace *trace, struct request *requests, size_t room, size_t *count,
		struct error *err);

/* Reads it to its end, and hands all requests to each sink. */
bool trace_feed(struct trace *trace, const struct relay_sink *sinks, size_t count,
		struct error *err);

/* The counts are those so far. */
const struct trace_facts *trace_facts(const struct trace *trace);

#endif
