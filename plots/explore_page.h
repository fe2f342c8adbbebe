/* An exploration as a page for whoever signs: the decision, then what it rests on. */
#ifndef RIGFIT_PLOTS_EXPLORE_PAGE_H
#define RIGFIT_PLOTS_EXPLORE_PAGE_H

#include "model/explore/explore.h"

bool explore_page_write(struct pool *pool, const struct exploration *exploration,
			const struct strings *caveats, const char *path, struct error *err);

#endif
