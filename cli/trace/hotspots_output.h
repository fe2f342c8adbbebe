/* An experiment on a fabric as text and as JSON. */
#ifndef RIGFIT_CLI_TRACE_HOTSPOTS_OUTPUT_H
#define RIGFIT_CLI_TRACE_HOTSPOTS_OUTPUT_H

#include "model/fabric/experiment.h"

void hotspots_print_text(struct pool *pool, const struct experiment *experiment);
void hotspots_print_json(struct pool *pool, const struct experiment *experiment);
void hotspots_print_fabric_json(struct pool *pool, const struct fabric *fabric);

#endif
