/* Time. */
#include "base/os/clock.h"

#include <time.h>

static double read_clock(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double clock_steady_s(void)
{
	return read_clock(CLOCK_MONOTONIC);
}

double clock_wall_s(void)
{
	return read_clock(CLOCK_REALTIME);
}

const char *clock_stamp(struct pool *pool)
{
	const time_t now = time(NULL);
	struct tm utc;
	char text[32];

	strftime(text, sizeof(text), "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &utc));
	return pool_strdup(pool, text);
}
