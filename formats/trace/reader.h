/* Reads a block trace of any known format as a stream of requests. */
#ifndef RIGFIT_FORMATS_TRACE_READER_H
#define RIGFIT_FORMATS_TRACE_READER_H

#include "base/relay.h"
#include "formats/trace/options.h"
#include "model/trace/request.h"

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
