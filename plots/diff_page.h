/* Two profiles side by side, as a page. */
#ifndef RIGFIT_PLOTS_DIFF_PAGE_H
#define RIGFIT_PLOTS_DIFF_PAGE_H

#include "model/predict/changes.h"
#include "model/predict/difference.h"

/* "B gives 12.0% more IOPS than A on average (measured), which exceeds the noise" */
const char *diff_finding(struct pool *pool, const struct workload_difference *difference);

/* `labels` name A and B. */
bool diff_page_write(struct pool *pool, const char *const labels[2],
		     const struct differences *differences, const struct changes *changes,
		     const char *path, struct error *err);

#endif
