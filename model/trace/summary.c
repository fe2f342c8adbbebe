/* A trace's totals in words. */
#include "model/trace/summary.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"

const char *trace_summary(struct pool *pool, const struct trace_facts *facts)
{
	return pool_printf(
		pool, "%s request%s, %s reads, on %s%s (measured)",
		units_whole(pool, facts->requests), facts->requests == 1 ? "" : "s",
		units_percent(pool, 100 * facts->count[OP_READ] / fmax(facts->requests, 1)),
		words_count(pool, facts->volumes.count, "volume"),
		isnan(facts->seconds)
			? ""
			: pool_printf(pool, ", over %s", units_duration(pool, facts->seconds)));
}
