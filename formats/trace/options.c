/* The formats of traces. */
#include "formats/trace/options.h"

const char *const trace_format_names[] = { "auto",     "csv",	  "msr",      "alibaba",
					   "spc",      "disksim", "blkparse", "iolog",
					   "tencent",  "etw",	  "ftrace",   "perf",
					   "biosnoop", "iosnoop", "fiu",      NULL };
