/* Shows a run on stderr: a bar on a terminal, plain lines in a log. */
#include "cli/measure/screen.h"

#include <math.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/os/clock.h"
#include "base/text.h"
#include "base/units.h"
#include "cli/output.h"

#define BAR_CELLS 20
#define REDRAW_S 0.1
#define CLEAR_LINE "\r\033[K"

struct screen {
	struct observer observer;
	bool is_terminal;
	bool bar_shown;
	double drawn_s;
};

static void clear_bar(struct screen *screen)
{
	if (screen->bar_shown)
		fputs(CLEAR_LINE, stderr);
	screen->bar_shown = false;
}

static void show_note(void *context, const char *text)
{
	struct pool pool = { 0 };

	clear_bar(context);
	fprintf(stderr, "%s\n", text_printable(&pool, text));
	pool_free(&pool);
}

static void show_warning(void *context, const char *text)
{
	clear_bar(context);
	output_warning(text);
}

static void show_status(void *context, const struct status *status)
{
	struct screen *screen = context;
	struct winsize size = { 0 };

	if (!screen->is_terminal ||
	    (screen->bar_shown && clock_steady_s() - screen->drawn_s < REDRAW_S))
		return;
	ioctl(STDERR_FILENO, TIOCGWINSZ, &size);

	struct pool pool = { 0 };
	const int filled = (int)(status->done * BAR_CELLS);
	const char *line =
		pool_printf(&pool, "[%.*s%*s] %3.0f%%  %s left  %s%s%s", filled,
			    "####################", BAR_CELLS - filled, "", 100 * status->done,
			    units_duration(&pool, round(status->left_s)),
			    isnan(status->iops) ? "" : units_iops(&pool, status->iops),
			    isnan(status->iops) ? "" : " IOPS  ", status->doing);

	/* A line that wraps could not be drawn over. */
	fprintf(stderr, CLEAR_LINE "%s",
		text_printable(&pool, pool_strndup(&pool, line,
						   (size.ws_col > 1 ? size.ws_col : 80) - 1U)));
	screen->bar_shown = true;
	screen->drawn_s = clock_steady_s();
	pool_free(&pool);
}

static void show_point(void *context, const struct point *point, size_t number, size_t count)
{
	struct pool pool = { 0 };

	if (point->invalid)
		show_warning(context,
			     pool_printf(&pool, "%s is invalid: %s", point->id, point->invalid));
	else
		show_note(context,
			  pool_printf(&pool,
				      "[%zu/%zu] %s, %s, %s: measured %s IOPS, %s, %s cores%s%s",
				      number, count, point->workload,
				      load_describe(&pool, &point->load),
				      point->repeat ? pool_printf(&pool, "repeat %u", point->repeat)
						    : "spot check",
				      units_whole(&pool, point->iops),
				      units_latency(&pool, point->latency_us),
				      units_decimal(&pool, point->cpu_cores),
				      point->limit.kind ? "; likely limit: " : "",
				      point->limit.kind ? limit_names[point->limit.kind] : ""));
	pool_free(&pool);
}

const struct observer *screen_start(struct pool *pool)
{
	struct screen *screen = pool_alloc(pool, 1, sizeof(*screen));

	screen->observer =
		(struct observer){ screen, show_note, show_warning, show_status, show_point };
	screen->is_terminal = output_is_terminal();
	return &screen->observer;
}

void screen_end(const struct observer *observer)
{
	clear_bar(observer->context);
}
