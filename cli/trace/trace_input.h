/* The trace that a command reads: its flags, and what is said of it. */
#ifndef RIGFIT_CLI_TRACE_TRACE_INPUT_H
#define RIGFIT_CLI_TRACE_TRACE_INPUT_H

#include "cli/command.h"
#include "formats/json.h"
#include "formats/trace/reader.h"

extern const struct flag trace_flags[];

/* Opens the first operand. `stream_bytes` may be 0. */
bool trace_input_open(const struct call *call, uint64_t stream_bytes, struct trace **trace,
		      struct error *err);

/* Refuses two of these flags that name the same file, and one that names the trace. */
bool trace_input_check_outputs(const struct call *call, const char *const *flags,
			       struct error *err);

/* After the trace is read: refuses one that has only trims, syncs and verifies. */
bool trace_input_check_requests(const struct trace_facts *facts, struct error *err);

/* A new document with the trace's format and totals. */
json_t *trace_input_json(struct pool *pool, const struct trace_facts *facts);

/* Two lines: what it is, and how it was read. */
void trace_input_print(struct pool *pool, const struct trace_facts *facts);

#endif
