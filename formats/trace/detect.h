/* Works out a trace's format and units from its first lines. */
#ifndef RIGFIT_FORMATS_TRACE_DETECT_H
#define RIGFIT_FORMATS_TRACE_DETECT_H

#include "formats/trace/dialect.h"

/* The lines must be at their start, and stay there. `name` is for messages. */
bool detect_dialect(struct pool *pool, const char *name, const struct lines *lines,
		    const struct trace_options *options, struct dialect *dialect,
		    struct error *err);

/* As in "offsets in sectors, sizes in bytes, times in s". */
const char *detect_units_text(struct pool *pool, const struct dialect *dialect);

#endif
