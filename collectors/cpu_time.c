/* The whole machine's CPU time, from /proc/stat. */
#include "collectors/cpu_time.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/words.h"

/* In the order of Documentation/filesystems/proc.rst. A guest's time is within USER already. */
enum column {
	USER,
	NICE,
	SYSTEM,
	IDLE,
	IOWAIT,
	IRQ,
	SOFTIRQ,
	STEAL,
	COLUMNS,
};

struct cpu_time cpu_time_read(const struct sysroot *root)
{
	struct pool pool = { 0 };
	const char *text = sysroot_text(&pool, root, "/proc/stat");
	struct cpu_time time = { clock_wall_s(), NAN, NAN };

	if (text && words_start_with(text, "cpu ")) {
		double s[COLUMNS];
		char *end;

		text += 4;
		for (size_t i = 0; i < COLUMNS; i++, text = end) {
			s[i] = strtod(text, &end) / (double)sysconf(_SC_CLK_TCK);
			if (end == text)
				s[i] = NAN;
		}
		time.busy_s = s[USER] + s[NICE] + s[SYSTEM] + s[IRQ] + s[SOFTIRQ];
		time.steal_s = s[STEAL];
	}
	pool_free(&pool);
	return time;
}

double cpu_time_busy_cores(const struct cpu_time *from, const struct cpu_time *to)
{
	return (to->busy_s - from->busy_s) / (to->wall_s - from->wall_s);
}

double cpu_time_stolen_cores(const struct cpu_time *from, const struct cpu_time *to)
{
	return (to->steal_s - from->steal_s) / (to->wall_s - from->wall_s);
}
