/* The formats of traces, and what a user may say of one. */
#ifndef RIGFIT_FORMATS_TRACE_OPTIONS_H
#define RIGFIT_FORMATS_TRACE_OPTIONS_H

#include <stdint.h>

#include "base/lists.h"

enum trace_format {
	TRACE_AUTO,
	TRACE_CSV,
	TRACE_MSR,
	TRACE_ALIBABA,
	TRACE_SPC,
	TRACE_DISKSIM,
	TRACE_BLKPARSE,
	TRACE_IOLOG,
	TRACE_TENCENT,
	TRACE_ETW,
	TRACE_FTRACE,
	TRACE_PERF,
	TRACE_BIOSNOOP,
	TRACE_IOSNOOP,
	TRACE_FIU,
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

#endif
