/* The page of a cache study, and the tables that the terminal shows too. */
#ifndef RIGFIT_PLOTS_CACHE_PAGE_H
#define RIGFIT_PLOTS_CACHE_PAGE_H

#include "model/cache/study.h"
#include "plots/sheet.h"

struct sheet cache_size_sheet(struct pool *pool, const struct cache_option *option);

/* What that table's columns mean, and where their figures come from. */
const char *cache_size_legend(struct pool *pool, const struct cache_study *study);

/* Each type at its working set. */
struct sheet cache_type_sheet(struct pool *pool, const struct cache_study *study);

bool cache_page_write(struct pool *pool, const struct cache_study *study, const char *path,
		      struct error *err);

#endif
