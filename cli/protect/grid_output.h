/* Prints the study of a grid. */
#ifndef RIGFIT_CLI_PROTECT_GRID_OUTPUT_H
#define RIGFIT_CLI_PROTECT_GRID_OUTPUT_H

#include "model/grid/study.h"

void grid_print_json(struct pool *pool, const struct study *study);
void grid_print_text(struct pool *pool, const struct study *study);

#endif
