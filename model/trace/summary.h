/* A trace's totals in words. */
#ifndef RIGFIT_MODEL_TRACE_SUMMARY_H
#define RIGFIT_MODEL_TRACE_SUMMARY_H

#include "model/trace/request.h"

/* "113,872 requests, 41.3% reads, on 1 volume, over 2 h (measured)" */
const char *trace_summary(struct pool *pool, const struct trace_facts *facts);

#endif
