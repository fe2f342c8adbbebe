/* Profiles side by side, as a page. */
#ifndef RIGFIT_PLOTS_DIFF_PAGE_H
#define RIGFIT_PLOTS_DIFF_PAGE_H

#include "base/error.h"
#include "model/predict/changes.h"
#include "model/predict/difference.h"
#include "plots/plot.h"

/* One for each colour. */
#define DIFF_MOST_PROFILES PLOT_COLOURS

/* One profile beside the first, which is A. */
struct contrast {
	const char *letter;
	const char *label;
	struct differences differences;
	struct changes changes;
};

struct contrasts {
	struct contrast *items;
	size_t count;
	const char *first_label;
};

/* "B gives 12.0% more IOPS than A on average (measured), which exceeds the noise" */
const char *diff_finding(struct pool *pool, const char *letter,
			 const struct workload_difference *difference);

bool diff_page_write(struct pool *pool, const struct contrasts *contrasts, const char *path,
		     struct error *err);

#endif
