/* A build's resources in words, as a table and as a picture. */
#ifndef RIGFIT_PLOTS_USAGE_SHEET_H
#define RIGFIT_PLOTS_USAGE_SHEET_H

#include "model/predict/predict.h"
#include "plots/page.h"

struct sheet usage_sheet(struct pool *pool, const struct usages *usages);

/* "the card (probed)" */
const char *usage_bottleneck(struct pool *pool, const struct usages *usages);

/* The same, and "; next comes the link, at 512K IOPS (nominal)" if there is a next. */
const char *usage_finding(struct pool *pool, const struct usages *usages);

/* The path of a request, from the host to the drives, with a bar for each resource's load. */
void usage_draw(struct page *page, const struct prediction *prediction);

/* Each chain, with the load of its card, its link and its arrays. */
void usage_draw_chains(struct page *page, const struct prediction *prediction,
		       unsigned full_arrays);

#endif
