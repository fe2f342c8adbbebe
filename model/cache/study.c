/* Response times, wear and the best size of each simulated cache. */
#include "model/cache/study.h"

#include <math.h>
#include <stdlib.h>

#include "base/units.h"
#include "model/cache/bcache.h"

#define LADDER_STEPS 61
/* A sample tells sizes apart only if they hold this many of its blocks. */
#define RESOLVED_BLOCKS 512
/* In points of hit rate. */
#define NEXT_TO_NOTHING 1.0
#define THRASHING_PERCENT 50.0

const char *const cache_verdict_names[] = { "buy", "marginal", "no", NULL };

static int compare_sizes(const void *a, const void *b)
{
	const uint64_t left = *(const uint64_t *)a;
	const uint64_t right = *(const uint64_t *)b;

	return (left > right) - (left < right);
}

size_t cache_study_sizes(const struct cache_study *study, uint64_t sizes[CACHE_MOST_SIZES])
{
	size_t count = 0;
	size_t kept = 1;

	for (; count < LADDER_STEPS; count++)
		sizes[count] = (count % 2 ? 3 * MIB / 2 : MIB) << count / 2;
	EACH(size, study->wanted)
		sizes[count++] = *size;
	qsort(sizes, count, sizeof(*sizes), compare_sizes);
	for (size_t i = 1; i < count; i++)
		if (sizes[i] != sizes[kept - 1])
			sizes[kept++] = sizes[i];
	return kept;
}

static const char *threshold_text(struct pool *pool, unsigned threshold, const char *op)
{
	static const char *const endings[] = { "th", "st", "nd", "rd" };

	return threshold ? pool_printf(pool, "from a block's %u%s %s", threshold,
				       endings[threshold < 4 ? threshold : 0], op)
			 : pool_printf(pool, "never on a %s", op);
}

const char *cache_type_describe(struct pool *pool, const struct cache_type *type)
{
	const char *block = units_bytes(pool, (double)type->block_bytes);

	if (type->mode)
		return "Linux's block cache, by the rules of kernel 6.1";
	if (type->plain)
		return pool_printf(pool, "every %s block that is read or written", block);
	return pool_printf(pool, "%s blocks, %s sub-blocks, populated %s and %s", block,
			   units_bytes(pool, (double)type->sub_block_bytes),
			   threshold_text(pool, type->read_threshold, "read"),
			   threshold_text(pool, type->write_threshold, "write"));
}

const char *cache_type_label(struct pool *pool, const struct cache_type *type)
{
	return type->mode
		       ? pool_printf(pool, "%s %s%s", type->name, bcache_mode_names[type->mode - 1],
				     type->uncut ? ", no cut-off" : "")
		       : type->name;
}

const char *cache_latency_text(struct pool *pool, double us)
{
	return isinf(us) ? "overload" : isnan(us) ? "-" : units_latency(pool, us);
}

static double blend(double share, double us, double other_us)
{
	return (share > 0 ? share * us : 0) + (share < 1 ? (1 - share) * other_us : 0);
}

/* Times are of a warm cache, so the whole trace's reads are brought to its rate of hits. */
static void time_point(struct cache_study *study, struct cache_point *point)
{
	const struct trace_facts *trace = study->trace;
	const double hits = isnan(point->warm_hit_percent) ? 0 : point->warm_hit_percent / 100;
	const double missed = point->read_hit_percent < 100
				      ? (1 - hits) / (1 - point->read_hit_percent / 100)
				      : 1;
	const double more_hits = hits * trace->count[OP_READ] - point->full_hits;
	struct cache_traffic disks = point->disks;
	struct cache_traffic ssds = point->ssds;

	disks.requests[OP_READ] *= missed;
	disks.bytes[OP_READ] *= missed;
	ssds.requests[OP_READ] += more_hits;
	ssds.bytes[OP_READ] += more_hits * trace->bytes[OP_READ] / fmax(trace->count[OP_READ], 1);
	ssds.requests[OP_WRITE] += (missed - 1) * point->read_populates;
	ssds.bytes[OP_WRITE] += (missed - 1) * point->read_populate_blocks * SECTOR_BYTES;

	const struct tier_answer slow = tier_serve(&study->disks, &disks, trace->seconds);
	const struct tier_answer fast = tier_serve(&study->ssds, &ssds, trace->seconds);
	const double fast_share =
		(hits * trace->count[OP_READ] + point->absorbed_writes) / trace->requests;

	point->read_latency_us =
		trace->count[OP_READ] != 0 ? blend(hits, fast.latency_us, slow.latency_us) : NAN;
	point->latency_us = isinf(fast.latency_us + slow.latency_us)
				    ? INFINITY
				    : blend(fast_share, fast.latency_us, slow.latency_us);
	point->most_iops = isnan(slow.least_s + fast.least_s)
				   ? NAN
				   : trace->requests / fmax(slow.least_s, fast.least_s);
	study->latency_basis =
		basis_weaker(study->latency_basis, basis_weaker(slow.basis, fast.basis));
}

static void price(struct cache_study *study, const struct cache_curve *curve,
		  struct cache_point *point)
{
	const struct trace_facts *trace = study->trace;
	const struct cache_point *last = point > curve->points.items ? point - 1 : NULL;

	/* Most sizes are ample, and the latency model need not be asked again. */
	if (last && last->recycles == 0 && point->full_hits == last->full_hits &&
	    cache_traffic_requests(&point->disks) == cache_traffic_requests(&last->disks)) {
		point->read_latency_us = last->read_latency_us;
		point->latency_us = last->latency_us;
		point->most_iops = last->most_iops;
	} else {
		time_point(study, point);
	}
	point->written_bytes_per_day = point->ssds.bytes[OP_WRITE] * DAY_S / trace->seconds;
	point->drive_writes_per_day = point->written_bytes_per_day / (double)point->bytes;
	point->recycle_percent =
		100 * point->recycles / (curve->type.plain ? curve->accesses : trace->requests);
	point->thrashing = point->recycle_percent >= THRASHING_PERCENT;
}

uint64_t cache_least_resolved(const struct cache_study *study, const struct cache_curve *curve)
{
	const uint64_t block = curve->type.block_bytes << study->duplex;

	if (curve->type.mode)
		return bcache_least_bytes(curve->sample_shift);
	return curve->sample_shift ? RESOLVED_BLOCKS * block << curve->sample_shift : block;
}

static void find_knee(const struct cache_study *study, struct cache_option *option)
{
	const struct cache_curve *curve = &option->curve;

	EACH(point, curve->points) {
		option->knee = point;
		if (point->bytes >= cache_least_resolved(study, curve) &&
		    !(point->warm_hit_percent <
		      curve->unlimited.warm_hit_percent - NEXT_TO_NOTHING) &&
		    point->absorbed_writes >=
			    (1 - NEXT_TO_NOTHING / 100) * curve->unlimited.absorbed_writes)
			return;
	}
}

static void choose_shown(struct pool *pool, struct cache_study *study, struct cache_option *option)
{
	const struct cache_curve *curve = &option->curve;
	const uint64_t least = cache_least_resolved(study, curve);
	const double floor = fmin(curve->footprint_bytes / 1024, (double)option->knee->bytes / 8);

	EACH(size, study->wanted) {
		EACH(point, curve->points)
			if (point->bytes == *size)
				*APPEND(pool, option->shown) = point;
		if (*size < least)
			strings_add_once(
				pool, &study->caveats,
				pool_printf(pool,
					    curve->sample_shift
						    ? "the sample is too thin for a %s cache below "
						      "%s, so those figures are rough"
					    : curve->type.mode
						    ? "a %s cache below %s is not simulated"
						    : "a %s cache below %s holds no block",
					    curve->type.name, units_bytes(pool, (double)least)));
	}
	EACH(point, curve->points) {
		if (study->wanted.count || point->bytes < least || (double)point->bytes < floor)
			continue;
		*APPEND(pool, option->shown) = point;
		if (point->recycles == 0 && point >= option->knee)
			return;
	}
}

/* Writing back puts data at risk, so it is chosen only when it is asked for. */
static bool competes(const struct cache_study *study, const struct cache_option *option,
		     bool only_bcache)
{
	const enum bcache_mode mode = option->curve.type.mode;

	return mode == BCACHE_WRITEBACK ? study->options.count == 1 : mode || !only_bcache;
}

/* The most hits; among those that come close to it, the least to buy. */
static const struct cache_option *choose_best(const struct cache_study *study, bool only_bcache)
{
	const struct cache_option *best = NULL;
	double most = 0;

	EACH(option, study->options)
		if (competes(study, option, only_bcache))
			most = fmax(most, option->knee->warm_hit_percent);
	EACH(option, study->options)
		if (competes(study, option, only_bcache) &&
		    !(option->knee->warm_hit_percent < most - 2 * NEXT_TO_NOTHING) &&
		    (!best || option->knee->bytes < best->knee->bytes))
			best = option;
	return best;
}

void cache_study_work_out(struct pool *pool, struct cache_study *study)
{
	study->latency_basis = BASIS_SIMULATED;
	study->bare.disks = (struct cache_traffic){
		{ study->trace->count[OP_READ], study->trace->count[OP_WRITE] },
		{ study->trace->bytes[OP_READ], study->trace->bytes[OP_WRITE] }
	};
	time_point(study, &study->bare);
	study->wear_basis = isnan(study->trace->seconds)    ? BASIS_UNKNOWN
			    : study->trace->seconds < DAY_S ? BASIS_EXTRAPOLATED
							    : BASIS_SIMULATED;
	EACH(caveat, study->trace->caveats)
		strings_add(pool, &study->caveats, *caveat);
	EACH(option, study->options) {
		EACH(point, option->curve.points)
			price(study, &option->curve, point);
		find_knee(study, option);
		choose_shown(pool, study, option);
	}
	study->best = choose_best(study, false);
	study->best_bcache = choose_best(study, true);
}
