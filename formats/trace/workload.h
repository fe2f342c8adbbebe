/* A traced workload as a recipe's [workload] section. */
#ifndef RIGFIT_FORMATS_TRACE_WORKLOAD_H
#define RIGFIT_FORMATS_TRACE_WORKLOAD_H

#include "model/trace/portrait.h"

/* The trace must have a read or a write. */
const char *workload_from_portrait(struct pool *pool, const struct portrait *portrait);

#endif
