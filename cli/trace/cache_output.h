/* A cache study as text, JSON and CSV. */
#ifndef RIGFIT_CLI_TRACE_CACHE_OUTPUT_H
#define RIGFIT_CLI_TRACE_CACHE_OUTPUT_H

#include "model/cache/study.h"

void cache_print_text(struct pool *pool, const struct cache_study *study);
void cache_print_json(struct pool *pool, const struct cache_study *study);

/* A row for each type and size, with the columns of the JSON's sizes. */
const char *cache_csv(struct pool *pool, const struct cache_study *study);

#endif
