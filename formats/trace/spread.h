/* Spreads requests evenly over the second or millisecond that a coarse trace stamps them with. */
#ifndef RIGFIT_FORMATS_TRACE_SPREAD_H
#define RIGFIT_FORMATS_TRACE_SPREAD_H

#include "formats/trace/reader.h"

/* As trace_feed. Without this, all that share a stamp would arrive as one burst. */
bool spread_feed(struct trace *trace, const struct relay_sink *sinks, size_t count,
		 struct error *err);

#endif
