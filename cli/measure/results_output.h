/* Results as a command's JSON. */
#ifndef RIGFIT_CLI_MEASURE_RESULTS_OUTPUT_H
#define RIGFIT_CLI_MEASURE_RESULTS_OUTPUT_H

#include "formats/results_file.h"

/* Prints results.json. Unless `key` is NULL, `value` is added under it; its reference is taken. */
void results_output_json(struct pool *pool, const struct results *results, const char *key,
			 json_t *value);

#endif
