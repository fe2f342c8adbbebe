/* A trace's portrait as text and as JSON. */
#ifndef RIGFIT_CLI_TRACE_TRACE_OUTPUT_H
#define RIGFIT_CLI_TRACE_TRACE_OUTPUT_H

#include "model/trace/portrait.h"

void portrait_print_text(struct pool *pool, const struct portrait *portrait);
void portrait_print_json(struct pool *pool, const struct portrait *portrait);

#endif
