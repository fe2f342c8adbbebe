/* What tracing tools say of events that they lost. */
#include "formats/trace/losses.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/macros.h"

#define THOUSANDS_MARKS ",.'"

enum tally {
	EVENTS,		 /* the last number is of lost events */
	KEPT_OF_WRITTEN, /* the last two are */
	BATCHES,	 /* it is of something that holds events, or a percentage */
	SOME,		 /* there is no number */
	NONE,		 /* the line only comes with a notice */
};

/* "*" is a number, and a blank is any run of blanks. The first that matches counts. */
static const struct {
	const char *pattern;
	enum tally tally;
} notices[] = {
	/* The kernel's trace and trace_pipe; iosnoop repeats them */
	{ "entries-in-buffer/entries-written: */*", KEPT_OF_WRITTEN },
	{ "us, #*/*, CPU#", KEPT_OF_WRITTEN },
	{ "CPU * buffer started", SOME },
	{ "[LOST EVENTS]", SOME },
	/* The same, bpftrace, and the tools of libbpf */
	{ "lost * event", EVENTS },
	/* bcc */
	{ "lost * sample", EVENTS },
	/* trace-cmd */
	{ "[* EVENTS DROPPED]", EVENTS },
	{ "[EVENTS DROPPED]", SOME },
	/* perf */
	{ "PERF_RECORD_LOST lost *", EVENTS },
	{ "Lost Samples: *", EVENTS },
	{ "PERF_RECORD_LOST", SOME },
	{ "lost * chunk", BATCHES },
	{ "samples and lost *", SOME },
	{ "Check IO/CPU overload", NONE },
	{ "out of order events recorded", NONE },
	/* blkparse, and blktrace */
	{ "Skips: * forward (*", EVENTS },
	{ "): skipping * -> *", SOME },
	{ "events (dropped *)", EVENTS },
	{ "%) dropped events", SOME },
	{ "Consider using a larger buffer size", NONE },
	/* xperf */
	{ "Events Lost: 0, Buffers lost: *", BATCHES },
	{ "Events Lost: *", EVENTS },
};

_Static_assert(COUNT_OF(notices) <= MOST_LOSS_NOTICES, "each notice has its own count");

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/* blkparse groups digits as its locale does. */
static const char *read_count(const char *at, double *count)
{
	for (*count = 0; is_digit(*at); at++) {
		*count = 10 * *count + (*at - '0');
		if (at[1] && strchr(THOUSANDS_MARKS, at[1]) && strspn(at + 2, "0123456789") == 3)
			at++;
	}
	return at;
}

/* `numbers` gets the last two. */
static bool starts_like(const char *at, const char *pattern, double numbers[2])
{
	for (; *pattern; pattern++) {
		if (*pattern == '*' && is_digit(*at)) {
			numbers[0] = numbers[1];
			at = read_count(at, &numbers[1]);
		} else if (*pattern == ' ' && isblank((unsigned char)*at)) {
			at += strspn(at, " \t");
		} else if (*pattern == '*' ||
			   tolower((unsigned char)*at++) != tolower((unsigned char)*pattern)) {
			return false;
		}
	}
	return true;
}

static bool contains(const char *text, const char *pattern, double numbers[2])
{
	const char firsts[] = { (char)tolower(*pattern), (char)toupper(*pattern), '\0' };

	for (const char *at = text; (at = strpbrk(at, firsts)); at++)
		if (starts_like(at, pattern, numbers))
			return true;
	return false;
}

bool losses_read(struct losses *losses, const char *text, uint64_t line)
{
	for (size_t i = 0; i < COUNT_OF(notices); i++) {
		const enum tally tally = notices[i].tally;
		double numbers[2] = { 0, 0 };

		if (!contains(text, notices[i].pattern, numbers))
			continue;

		const double lost = numbers[1] - (tally == KEPT_OF_WRITTEN ? numbers[0] : 0);

		if (tally == NONE || (tally != SOME && !(lost > 0)))
			return true;
		if (!losses->first_line)
			losses->first_line = line;
		if (tally == EVENTS || tally == KEPT_OF_WRITTEN)
			losses->events[i] += lost;
		return true;
	}
	return false;
}

/* Notices of two kinds may tell of the same events, so only those of one kind add up. */
void losses_tell(struct pool *pool, const struct losses *losses, struct trace_facts *facts)
{
	double most = 0;

	for (size_t i = 0; i < COUNT_OF(notices); i++)
		most = fmax(most, losses->events[i]);
	if (!losses->first_line)
		return;
	facts->lost_events = most > 0 && most < 0x1p53 ? most : NAN;
	strings_addf(pool, &facts->caveats,
		     "%s:%" PRIu64 ": the tracer lost events%s, so requests are missing; trace "
		     "again with a larger buffer",
		     facts->name, losses->first_line,
		     isnan(facts->lost_events) ? "" : pool_printf(pool, " (at least %.0f)", most));
}
