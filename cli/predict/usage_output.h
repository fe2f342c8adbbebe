/* The resources of a build, as JSON and as a table. */
#ifndef RIGFIT_CLI_PREDICT_USAGE_OUTPUT_H
#define RIGFIT_CLI_PREDICT_USAGE_OUTPUT_H

#include "formats/fields.h"
#include "model/predict/predict.h"

/* Of a struct usage. */
extern const struct field usage_resource_fields[];

/* Of a struct prediction: bottleneck, resources[] and advice. */
extern const struct field usage_fields[];

void usage_output_print(struct pool *pool, const struct prediction *prediction);

#endif
