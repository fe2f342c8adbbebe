/* How far a run has come, and what it has to say on the way. */
#include "harness/state/progress.h"

#include <math.h>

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
