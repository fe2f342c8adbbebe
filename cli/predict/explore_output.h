/* Prints an exploration. */
#ifndef RIGFIT_CLI_PREDICT_EXPLORE_OUTPUT_H
#define RIGFIT_CLI_PREDICT_EXPLORE_OUTPUT_H

#include "model/explore/explore.h"

void explore_print_text(struct pool *pool, const struct exploration *exploration);
void explore_print_json(struct pool *pool, const struct exploration *exploration,
			const struct strings *caveats);

#endif
