/* How far a run has come, and what it has to say on the way. */
#include "harness/state/progress.h"

#include <math.h>

#include "base/os/clock.h"
#include "base/units.h"

#define FIRST_LOG_S 2.0
#define LOG_EVERY_S 600.0

#define FORMAT_TEXT(text)                                            \
	do {                                                         \
		va_list args;                                        \
		va_start(args, format);                              \
		(text) = pool_vprintf(progress->pool, format, args); \
		va_end(args);                                        \
	} while (0)

void progress_note(const struct progress *progress, const char *format, ...)
{
	const char *text;

	FORMAT_TEXT(text);
	progress->observer->note(progress->observer->context, text);
}

void progress_warn(struct progress *progress, const char *format, ...)
{
	const char *text;

	FORMAT_TEXT(text);
	if (strings_add_once(progress->pool, &progress->warned, text))
		progress->observer->warning(progress->observer->context, text);
}

void progress_caveat(struct progress *progress, const char *format, ...)
{
	const char *text;

	FORMAT_TEXT(text);
	strings_add_once(progress->pool, progress->caveats, text);
	progress_warn(progress, "%s", text);
}

void progress_advance(const struct progress *progress, struct stint *stint, double done)
{
	const double now_s = clock_steady_s();

	if (stint->began_s == 0 || done < stint->done)
		*stint = (struct stint){ stint->doing, now_s, done, now_s, done, NAN };
	if (done <= stint->done)
		return;
	stint->done = done;
	stint->end_s = now_s + (now_s - stint->began_s) * (1 - done) / (done - stint->began_at);
	if (done >= 1 || now_s - stint->logged_s <
				 fmin(FIRST_LOG_S + stint->logged_s - stint->began_s, LOG_EVERY_S))
		return;
	stint->logged_s = now_s;
	progress_note(progress, "%s: %s done (measured), about %s left (extrapolated)",
		      stint->doing, units_percent(progress->pool, 100 * done),
		      units_duration(progress->pool, round(stint->end_s - now_s)));
}

void progress_show_stint(const struct progress *progress, const struct stint *stint, double iops)
{
	const double left_s = stint->end_s - clock_steady_s();

	progress->observer->status(
		progress->observer->context,
		&(struct status){ stint->doing, iops, stint->done, left_s < 0 ? 0 : left_s });
}

void progress_show(const struct progress *progress, const char *doing, double iops,
		   double elapsed_s)
{
	const double done_s = fmin(progress->done_s + elapsed_s, progress->total_s);
	const struct status status = {
		.doing = doing,
		.iops = iops,
		.done = progress->total_s > 0 ? done_s / progress->total_s : 0,
		.left_s = progress->total_s - done_s,
	};

	progress->observer->status(progress->observer->context, &status);
}
