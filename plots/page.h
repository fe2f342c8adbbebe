/* Builds every HTML page. All text is escaped here, so callers pass it as it is. */
#ifndef RIGFIT_PLOTS_PAGE_H
#define RIGFIT_PLOTS_PAGE_H

#include "base/buffer.h"
#include "plots/plot.h"
#include "plots/sheet.h"

struct page {
	struct pool *pool;
	const char *path;
	const char *plot_directory; /* beside the page: report.html has report-plots/ */
	struct buffer html;
	const char *open_group; /* the markup that ends a row of tiles or figures, or a table */
	const char *columns;
	bool ok;
	struct error err; /* the first failure, which page_finish hands on */
};

struct page *page_start(struct pool *pool, const char *path, const char *title,
			const char *subtitle);
void page_heading(struct page *page, const char *text);
void page_subheading(struct page *page, const char *text);
void page_paragraph(struct page *page, const char *text);

/* The page's main point, in large type. */
void page_finding(struct page *page, const char *label, const char *text);

/* A boxed list; nothing if it is empty. */
void page_cautions(struct page *page, const char *title, const struct strings *items);

/* The same box, for sentences that lack their full stops. */
void page_notes(struct page *page, const struct strings *assumptions,
		const struct strings *caveats);

/* Tiles that follow each other share a row, and so do figures. An empty plot is left out. */
void page_tile(struct page *page, const char *label, const char *value, const char *basis);
void page_figure(struct page *page, const struct plot *plot, const char *title,
		 const char *caption);

/*
 * `columns` has "l" or "r" for each column; the headings, and each row's cells, follow in that
 * number. A `fold` title hides the table until it is clicked.
 */
void page_table(struct page *page, const char *fold, const char *columns, ...);
void page_row(struct page *page, ...);

/* A whole table; nothing, if it has only headings. */
void page_sheet(struct page *page, const char *fold, const struct sheet *sheet);

/* Writes the file, atomically. */
bool page_finish(struct page *page, struct error *err);

/* One box of a cabling diagram. `link` labels the cable that leads to it. */
struct page_box {
	const char *link;
	const char *title;
	const char *detail; /* may have several lines */
	bool marked;
	bool has_bar;
	double share; /* of the bar that is filled; NaN for none */
};

/* Starts a row of boxes that are cabled one to the next. */
void page_chain(struct page *page);
void page_box(struct page *page, const struct page_box *box);

struct page_cell {
	const char *text;
	enum plot_colour colour;
	double strength; /* from 0, white, to 1 */
};

/* A map of coloured cells, given row by row. Rows and columns are numbered from 0. */
void page_cells(struct page *page, const char *title, const struct page_cell *cells, unsigned rows,
		unsigned columns);

#endif
