/* An exploration as a page: the winner's cabling, and the design space. */
#ifndef RIGFIT_PLOTS_EXPLORE_PAGE_H
#define RIGFIT_PLOTS_EXPLORE_PAGE_H

#include "model/explore/explore.h"
#include "plots/sheet.h"

/* "4,3,3", or "4 on a, 3 on b" where there are several card types. */
const char *explore_build_name(struct pool *pool, const struct question *question,
			       const struct build *build);

/* "4,3,3 gives 351K randwrite IOPS (extrapolated), 13.4 times one daisy chain" */
const char *explore_finding(struct pool *pool, const struct question *question,
			    const struct exploration *exploration);

bool explore_page_write(struct pool *pool, const struct question *question,
			const struct exploration *exploration, const struct strings *caveats,
			const char *path, struct error *err);

struct sheet explore_sheet(struct pool *pool, const struct question *question,
			   const struct builds *builds);

/* Only headings, unless the exploration has its protection. */
struct sheet explore_protection_sheet(struct pool *pool, const struct question *question,
				      const struct exploration *e);

#endif
