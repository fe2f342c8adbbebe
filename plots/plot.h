/* Draws every plot: writes a gnuplot script and its data, and has gnuplot make the SVG. */
#ifndef RIGFIT_PLOTS_PLOT_H
#define RIGFIT_PLOTS_PLOT_H

#include "base/error.h"
#include "base/lists.h"

enum plot_style {
	PLOT_MEASURED,	   /* points, with bars from low to high where those are known */
	PLOT_FITTED,	   /* a line */
	PLOT_EXTRAPOLATED, /* dashes; for what is assumed too */
	PLOT_CEILING,	   /* a thin line */
	PLOT_RANGE,	   /* a pale band from low to high */
};

/* From Okabe and Ito's set for colour-blind readers. */
enum plot_colour {
	PLOT_BLUE,
	PLOT_VERMILION,
	PLOT_GREEN,
	PLOT_PURPLE,
	PLOT_ORANGE,
	PLOT_SKY,
	PLOT_GREY,
	PLOT_COLOURS,
};

/* As #rrggbb. */
extern const char *const plot_colours[PLOT_COLOURS];

struct plot_row {
	double x;
	double y;
	double low;
	double high;
};

struct plot_series {
	const char *title; /* NULL keeps it out of the key */
	enum plot_style style;
	enum plot_colour colour;
	struct {
		struct plot_row *items;
		size_t count;
	} rows;
};

/* An axis starts at zero, unless a value lies below it or the axis is logarithmic. */
struct plot {
	struct pool *pool;
	const char *name; /* for its files: a slug */
	const char *x_label;
	const char *y_label;
	bool x_is_count;
	bool x_is_log;
	bool x_is_bytes; /* for a logarithmic axis */
	bool y_is_log;
	double y_most; /* what no value can pass, such as 100%; 0 if there is no such bound */
	struct {
		struct plot_series **items;
		size_t count;
	} series;
};

/* A series that stays empty is left out. */
struct plot_series *plot_series(struct plot *plot, const char *title, enum plot_style style,
				enum plot_colour colour);

/* A row whose y is NaN is left out. */
void plot_add(struct plot *plot, struct plot_series *series, double x, double y);
void plot_add_range(struct plot *plot, struct plot_series *series, struct plot_row row);

bool plot_is_empty(const struct plot *plot);

/* Leaves NAME.gp, NAME.dat and NAME.svg in `directory`. `svg` is ready to stand in a page. */
bool plot_draw(const struct plot *plot, const char *directory, const char **svg, struct error *err);

#endif
