/* A trace cut into a bounded number of equal stretches. */
#include "model/cache/stretches.h"

#include <math.h>

#define FIRST_MOMENT 16

void stretches_start(struct stretches *stretches)
{
	stretches->next_moment = stretches->moment_requests = FIRST_MOMENT;
	stretches->count = 1;
}

struct cache_moment *stretches_note(struct stretches *stretches)
{
	if (stretches->count == CACHE_MOMENTS && stretches->requests == stretches->next_moment) {
		for (size_t i = 1; i < CACHE_MOMENTS / 2; i++)
			stretches->moments[i] = stretches->moments[2 * i];
		stretches->count = CACHE_MOMENTS / 2;
		stretches->moment_requests *= 2;
	}

	struct cache_moment *moment = &stretches->moments[stretches->count++];

	moment->requests = (double)stretches->requests;
	moment->seconds = (double)stretches->time_ns / 1e9;
	moment->reads = (double)stretches->reads;
	stretches->next_moment += stretches->moment_requests;
	return moment;
}

/* A last stretch of a few requests would be noise, so it joins the one before. */
struct cache_moment *stretches_end(struct stretches *stretches)
{
	if (stretches->count > 1 &&
	    stretches->next_moment - stretches->requests > stretches->moment_requests / 2)
		stretches->count--;
	return stretches_note(stretches);
}

double cache_percent(double part, double whole)
{
	return whole > 0 ? 100 * part / whole : NAN;
}

double cache_hit_percent_between(const struct cache_moment *from, const struct cache_moment *to,
				 size_t size)
{
	const double reads = to->reads - from->reads;

	return cache_percent(fmax(reads - (to->misses[size] - from->misses[size]), 0), reads);
}

double cache_warm_hit_percent(const struct cache_moment *moments, size_t count, size_t size)
{
	const struct cache_moment *end = &moments[count - 1];
	const struct cache_moment *half = &moments[(count - 1) / 2];

	return cache_hit_percent_between(half->reads < end->reads ? half : moments, end, size);
}
