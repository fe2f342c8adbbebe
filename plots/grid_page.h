/* The study of a grid as a page, and the parts of it that the terminal shows too. */
#ifndef RIGFIT_PLOTS_GRID_PAGE_H
#define RIGFIT_PLOTS_GRID_PAGE_H

#include "model/grid/study.h"
#include "plots/page.h"

/* The first two dimensions, at one place in the others. */
struct plane {
	const char *name;
	struct page_cell *cells;
};

struct planes {
	struct plane *items;
	size_t count;
	unsigned rows;
	unsigned columns;
};

/* The first few that have failed cells; with no failures, the first. */
struct planes grid_planes(struct pool *pool, const struct study *study);

struct sheet grid_figures_sheet(struct pool *pool, const struct study *study);
struct sheet grid_steps_sheet(struct pool *pool, const struct study *study);
struct sheet grid_schemes_sheet(struct pool *pool, const struct study *study);
struct sheet grid_odds_sheet(struct pool *pool, const struct study *study);
const char *grid_odds_method(struct pool *pool, const struct study *study);

bool grid_page_write(struct pool *pool, const struct study *study, const char *path,
		     struct error *err);

#endif
