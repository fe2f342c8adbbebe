/* The spot points that test what a refresh has carried over. */
#include "harness/plan/spots.h"

#include <math.h>

#include "base/words.h"

/* The paper fits its CPU factor to four samples. */
#define CPU_SAMPLES 4

struct summaries spots_carried(struct pool *pool, const struct results *results,
			       const char *workload)
{
	struct points carried = { 0 };

	EACH(point, results->points)
		if (point->carried_from && !point->load.chains &&
		    words_equal(point->workload, workload))
			*APPEND(pool, carried) = *point;
	return summaries_from(pool, &carried);
}

struct loads spots_choose(struct pool *pool, const struct results *results, const char *workload)
{
	const struct summaries summaries = spots_carried(pool, results, workload);
	const struct summary *longest = NULL;
	struct loads loads = { 0 };
	size_t in_chassis = 0;

	EACH(summary, summaries) {
		in_chassis += load_is_chassis(&summary->load);
		if (!summary->load.position && summary->load.enclosures > 1)
			longest = summary;
	}
	if (!in_chassis)
		return loads;

	const size_t wanted = isnan(summaries.items[0].cpu_cores) ? CPU_SAMPLES : 2;
	const size_t spots = MIN_OF(wanted, in_chassis);

	for (size_t i = 0; i < spots; i++)
		*APPEND(pool, loads) =
			summaries.items[spots > 1 ? i * (in_chassis - 1) / (spots - 1) : 0].load;
	if (longest)
		*APPEND(pool, loads) = longest->load;
	return loads;
}
