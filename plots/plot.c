/* Draws every plot. */
#include "plots/plot.h"

#include <math.h>
#include <string.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/os/process.h"
#include "base/text.h"
#include "base/units.h"
#include "base/words.h"

#define GNUPLOT_TIMEOUT_S 120.0
#define LARGEST_SVG (64 * MIB)

const char *const plot_colours[PLOT_COLOURS] = { "#0072b2", "#d55e00", "#009e73", "#cc79a7",
						 "#e69f00", "#56b4e9", "#666666" };

/* Circle, square, triangle, diamond and so on, so that colour is not the only difference. */
static const int markers[] = { 7, 5, 9, 13, 11, 15, 6 };

struct plot_series *plot_series(struct plot *plot, const char *title, enum plot_style style,
				enum plot_colour colour)
{
	struct plot_series *series = pool_alloc(plot->pool, 1, sizeof(*series));

	*series = (struct plot_series){ .title = title, .style = style, .colour = colour };
	*APPEND(plot->pool, plot->series) = series;
	return series;
}

void plot_add_range(struct plot *plot, struct plot_series *series, struct plot_row row)
{
	if (!isfinite(row.y) || (plot->x_is_log && row.x <= 0) || (plot->y_is_log && row.y <= 0))
		return;
	row.low = plot->y_is_log && row.low <= 0 ? row.y : fmin(row.low, row.y);
	row.high = fmax(row.high, row.y);
	*APPEND(plot->pool, series->rows) = row;
}

void plot_add(struct plot *plot, struct plot_series *series, double x, double y)
{
	plot_add_range(plot, series, (struct plot_row){ x, y, y, y });
}

/* A line needs two rows. */
static bool is_drawn(const struct plot_series *series)
{
	return series->rows.count >= (series->style == PLOT_MEASURED ? 1 : 2);
}

bool plot_is_empty(const struct plot *plot)
{
	EACH(series, plot->series)
		if (is_drawn(*series))
			return false;
	return true;
}

/* In single quotes gnuplot expands nothing: no backticks, no macros, no escapes. */
static const char *quoted(struct pool *pool, const char *text)
{
	const char *line = words_replace(pool, text_printable(pool, text), "\n", " ");

	/* Its two passes over a line disagree on doubled quotes, so a look-alike stands in. */
	return pool_printf(pool, "'%s'", words_replace(pool, line, "'", "’"));
}

static const char *data_text(const struct plot *plot)
{
	struct buffer text = { .pool = plot->pool };

	buffer_printf(&text, "# x: %s\n# y: %s\n", quoted(plot->pool, plot->x_label),
		      quoted(plot->pool, plot->y_label));
	EACH(series, plot->series) {
		if (!is_drawn(*series))
			continue;
		buffer_printf(&text, "# %s: x y low high\n",
			      quoted(plot->pool, (*series)->title ? (*series)->title : ""));
		EACH(row, (*series)->rows)
			buffer_printf(&text, "%.8g %.8g %.8g %.8g\n", row->x, row->y, row->low,
				      row->high);
		buffer_add(&text, "\n\n");
	}
	return buffer_text(&text);
}

/* 1, 2 or 5 times a power of ten that cuts the span into at most `most` parts. */
static double tick_step(double span, unsigned most)
{
	const double power = pow(10, floor(log10(span / most)));
	const double needed = span / most / power;

	return power * (needed <= 1 ? 1 : needed <= 2 ? 2 : needed <= 5 ? 5 : 10);
}

static void add_ticks(struct buffer *script, char axis, double low, double high, double step)
{
	const double scale = high >= 2e6 ? 1e6 : high >= 1e4 ? 1e3 : 1;
	const char *suffix = high >= 2e6 ? "M" : high >= 1e4 ? "K" : "";
	const long first = lround(ceil(low / step));

	buffer_printf(script, "set %crange [%g:%g]\nset %ctics nomirror out scale 0.5 offset %s (",
		      axis, low, high, axis, axis == 'x' ? "0,0.4" : "0.5,0");
	for (long i = first; (double)i * step <= high * (1 + 1e-9); i++)
		buffer_printf(script, "%s'%g%s' %g", i == first ? "" : ", ",
			      (double)i * step / scale, i ? suffix : "", (double)i * step);
	buffer_add(script, ")\n");
}

static void add_log_ticks(struct buffer *script, char axis, double low, double high)
{
	const long first = lround(floor(log10(low)));
	const long last = MAX_OF(lround(ceil(log10(high))), first + 1);

	buffer_printf(script,
		      "set logscale %c\nset %crange [1e%ld:1e%ld]\nset %ctics nomirror out scale "
		      "0.5,0 offset %s (",
		      axis, axis, first, last, axis, axis == 'x' ? "0,0.4" : "0.5,0");
	for (long power = last; power >= first; power -= (last - first) / 7 + 1)
		buffer_printf(
			script, "%s'%s' 1e%ld", power == last ? "" : ", ",
			power >= 6   ? pool_printf(script->pool, "%gM", pow(10, (double)power - 6))
			: power >= 3 ? pool_printf(script->pool, "%gK", pow(10, (double)power - 3))
				     : pool_printf(script->pool, "%g", pow(10, (double)power)),
			power);
	buffer_add(script, ")\n");
}

static void add_byte_ticks(struct buffer *script, double low, double high)
{
	const int first = (int)floor(log2(low));
	const int last = MAX_OF((int)ceil(log2(high)), first + 1);

	buffer_printf(
		script,
		"set logscale x\nset xrange [%.17g:%.17g]\nset xtics nomirror out scale 0.5,0 "
		"offset 0,0.4 (",
		ldexp(0.8, first), ldexp(1.5, last));
	for (int power = last; power >= first; power -= (last - first) / 6 + 1)
		buffer_printf(script, "%s'%s' %.17g", power == last ? "" : ", ",
			      units_bytes(script->pool, ldexp(1, power)), ldexp(1, power));
	buffer_add(script, ")\n");
}

static void add_axes(struct buffer *script, const struct plot *plot)
{
	double left = INFINITY;
	double right = 0;
	double bottom = plot->y_is_log ? INFINITY : 0;
	double top = 0;

	EACH(series, plot->series) {
		EACH(row, (*series)->rows) {
			left = fmin(left, row->x);
			right = fmax(right, row->x);
			bottom = fmin(bottom, row->low);
			top = fmax(top, row->high);
		}
	}
	right = right > 0 ? right : 1;
	top = top > bottom || plot->y_is_log ? top : 1;

	const double y_step = tick_step(top - fmin(bottom, 0), 6);

	if (plot->x_is_bytes)
		add_byte_ticks(script, left, right);
	else if (plot->x_is_log)
		add_log_ticks(script, 'x', left, right);
	else
		add_ticks(script, 'x', 0, right * 1.04,
			  fmax(tick_step(right, 8), plot->x_is_count));
	if (plot->y_is_log)
		add_log_ticks(script, 'y', bottom, top);
	else
		add_ticks(script, 'y', floor(bottom * 1.03 / y_step) * y_step,
			  fmin(ceil(top * 1.03 / y_step) * y_step,
			       plot->y_most > 0 ? plot->y_most * 1.02 : INFINITY),
			  y_step);
	buffer_printf(script, "set xlabel %s offset 0,0.7\nset ylabel %s offset 1.5,0\n",
		      quoted(plot->pool, plot->x_label), quoted(plot->pool, plot->y_label));
	if (bottom < 0)
		buffer_add(script, "set xzeroaxis lt 1 lc rgb '#666666'\n");
}

static const char *style_text(struct pool *pool, const struct plot_series *series)
{
	bool has_bars = false;

	switch (series->style) {
	case PLOT_FITTED:
		return "1:2 with lines lw 2";
	case PLOT_EXTRAPOLATED:
		return "1:2 with lines lw 2 dt (3,3)";
	case PLOT_CEILING:
		return "1:2 with lines lw 1";
	case PLOT_RANGE:
		return "1:3:4 with filledcurves fs transparent solid 0.14 noborder";
	case PLOT_MEASURED:
		break;
	}
	EACH(row, series->rows)
		has_bars = has_bars || row->low < row->high;
	return pool_printf(pool, "%s pt %d ps 0.7",
			   has_bars ? "1:2:3:4 with yerrorbars" : "1:2 with points",
			   markers[series->colour]);
}

static const char *script_text(const struct plot *plot)
{
	struct pool *pool = plot->pool;
	struct buffer script = { .pool = pool };
	unsigned index = 0;

	buffer_printf(&script,
		      "# Written by rigfit. Edit it, then in this folder: gnuplot %s.gp\n"
		      "set encoding utf8\n"
		      "set terminal svg size 480,350 dynamic noenhanced font 'Arial,14' background "
		      "rgb 'white'\n"
		      "set output '%s.svg'\n"
		      "set border 3 lc rgb '#444444'\n"
		      "set grid ytics lt 1 lw 0.6 lc rgb '#dddddd'\n"
		      "set pointintervalbox 0\n"
		      "set key above left horizontal Left reverse samplen 1.5 width -1 maxcols 3 "
		      "font ',12'\n",
		      plot->name, plot->name);
	add_axes(&script, plot);
	buffer_add(&script, "plot");
	EACH(each, plot->series) {
		const struct plot_series *series = *each;

		if (!is_drawn(series))
			continue;
		buffer_printf(&script, "%s \\\n  '%s.dat' index %u using %s lc rgb '%s' title %s",
			      index ? "," : "", plot->name, index, style_text(pool, series),
			      plot_colours[series->colour],
			      quoted(pool, series->title ? series->title : ""));
		index++;
	}
	buffer_add(&script, "\n");
	return buffer_text(&script);
}

/* Drops the XML prologue and gnuplot's own title, and makes the ids unique within a page. */
static const char *for_page(const struct plot *plot, const char *svg)
{
	static const char *const id_marks[] = { "id='", "id=\"", "href='#", "url(#" };
	struct pool *pool = plot->pool;
	struct buffer out = { .pool = pool };

	svg = words_replace(pool, svg, "<title>Gnuplot</title>", "");
	/* Only inside tags: a label may hold the same characters. */
	for (bool in_tag = false; *svg; svg++) {
		in_tag = *svg == '<' || (in_tag && *svg != '>');
		buffer_add_bytes(&out, svg, 1);
		for (size_t i = 0; in_tag && i < COUNT_OF(id_marks); i++) {
			const size_t length = strlen(id_marks[i]);

			if (out.length >= length &&
			    words_equal(out.data + out.length - length, id_marks[i]))
				buffer_printf(&out, "%s-", plot->name);
		}
	}
	return buffer_text(&out);
}

bool plot_draw(const struct plot *plot, const char *directory, const char **svg, struct error *err)
{
	struct pool *pool = plot->pool;
	const char *stem = path_join(pool, directory, plot->name);
	struct process gnuplot = {
		.argv = (const char *[]){ "gnuplot", "--default-settings",
					  pool_printf(pool, "%s.gp", plot->name), NULL },
		.directory = directory,
		.timeout_s = GNUPLOT_TIMEOUT_S,
	};
	struct buffer drawn;

	if (!file_make_directory(directory, err) ||
	    !file_write(pool_printf(pool, "%s.dat", stem), data_text(plot), err) ||
	    !file_write(pool_printf(pool, "%s.gp", stem), script_text(plot), err) ||
	    !process_run(pool, &gnuplot, err) ||
	    !file_read(pool, pool_printf(pool, "%s.svg", stem), LARGEST_SVG, &drawn, err))
		return false;

	const char *start = strstr(buffer_text(&drawn), "<svg");

	if (!start || !strstr(start, "</svg>"))
		return FAIL(err, "gnuplot left %s.svg unfinished; is the disk full?", stem);
	*svg = for_page(plot, start);
	return true;
}
