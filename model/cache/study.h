/* Response times, wear and the best size of each simulated cache. */
#ifndef RIGFIT_MODEL_CACHE_STUDY_H
#define RIGFIT_MODEL_CACHE_STUDY_H

#include "model/basis.h"
#include "model/cache/cache.h"
#include "model/cache/tier.h"

#define CACHE_MOST_WANTED 64
#define DAY_S 86400.0

enum cache_verdict {
	CACHE_BUY,
	CACHE_MARGINAL,
	CACHE_USELESS,
};

/* Indexed by verdict; ends with NULL. */
extern const char *const cache_verdict_names[];

struct cache_option {
	struct cache_curve curve;
	const struct cache_point *knee; /* the working set: more size gains next to nothing */
	struct {
		const struct cache_point **items;
		size_t count;
	} shown;
};

struct cache_study {
	/* Given */
	const struct trace_facts *trace;
	struct {
		struct cache_option *items;
		size_t count;
	} options;
	struct {
		uint64_t *items;
		size_t count;
	} wanted; /* sizes; if there are none, those that matter are shown */
	struct tier ssds;
	struct tier disks;
	bool duplex;
	uint64_t stream_bytes;
	uint64_t cutoff_bytes; /* bcache's */
	struct strings assumptions;

	/* Worked out */
	const struct cache_option *best;
	const struct cache_option *best_bcache; /* NULL if none was tried */
	struct cache_point bare;		/* with no cache */
	enum cache_verdict verdict;
	enum basis latency_basis;
	enum basis wear_basis;
	struct strings advice; /* sentences; the first is the verdict */
	struct strings caveats;
};

/* The wanted sizes, and two for each doubling from 1 MiB to 1 PiB. Returns how many. */
size_t cache_study_sizes(const struct cache_study *study, uint64_t sizes[CACHE_MOST_SIZES]);

void cache_study_work_out(struct pool *pool, struct cache_study *study);

/* "1 MiB blocks, 8 KiB sub-blocks, populated on the 2nd read and never on a write" */
const char *cache_type_describe(struct pool *pool, const struct cache_type *type);

/* "database", or "bcache writeback" */
const char *cache_type_label(struct pool *pool, const struct cache_type *type);

/* The size below which the option's figures mean little. */
uint64_t cache_least_resolved(const struct cache_study *study, const struct cache_curve *curve);

/* A latency, or "overload". */
const char *cache_latency_text(struct pool *pool, double us);

static inline double cache_traffic_requests(const struct cache_traffic *traffic)
{
	return traffic->requests[OP_READ] + traffic->requests[OP_WRITE];
}

static inline double cache_traffic_bytes(const struct cache_traffic *traffic)
{
	return traffic->bytes[OP_READ] + traffic->bytes[OP_WRITE];
}

#endif
