/* A trace cut into a bounded number of equal stretches, which all types of cache share. */
#ifndef RIGFIT_MODEL_CACHE_STRETCHES_H
#define RIGFIT_MODEL_CACHE_STRETCHES_H

#include "model/cache/figures.h"
#include "model/trace/request.h"

#define CACHE_MOMENTS 128

struct stretches {
	uint64_t requests;
	uint64_t reads;
	int64_t time_ns;
	uint64_t moment_requests;
	uint64_t next_moment;
	size_t count;
	struct cache_moment moments[CACHE_MOMENTS + 2];
};

void stretches_start(struct stretches *stretches);

/* Returns whether a stretch ends here, and must be noted. */
static inline bool stretches_count(struct stretches *stretches, const struct request *request)
{
	stretches->reads += request->op == OP_READ;
	stretches->time_ns = request->time_ns;
	return request->op <= OP_WRITE && ++stretches->requests == stretches->next_moment;
}

/* Adds the present to the moments, and returns it for its misses. */
struct cache_moment *stretches_note(struct stretches *stretches);

/* The same, at the trace's end. */
struct cache_moment *stretches_end(struct stretches *stretches);

/* Of the reads between two moments; NaN if there were none. */
double cache_hit_percent_between(const struct cache_moment *from, const struct cache_moment *to,
				 size_t size);

/* Of the trace's second half, or of all of it if that half has no reads. */
double cache_warm_hit_percent(const struct cache_moment *moments, size_t count, size_t size);

/* NaN of nothing. */
double cache_percent(double part, double whole);

#endif
