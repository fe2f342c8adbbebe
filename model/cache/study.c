/* Response times, wear and advice from simulated caches. */
#include "model/cache/study.h"

#include <math.h>
#include <stdlib.h>

#include "base/units.h"

#define DAY_S 86400.0
#define LADDER_STEPS 61
#define PAPERS_LARGEST (2048 * GIB)
/* A sample tells sizes apart only if they hold this many of its blocks. */
#define RESOLVED_BLOCKS 512
/* In points of hit rate. */
#define NEXT_TO_NOTHING 1.0
#define STILL_WARMING 5.0
/* The paper's mark of an effective cache. */
#define GOOD_HIT_PERCENT 50.0
#define WORTHWHILE_SAVING 0.1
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

	if (type->plain)
		return pool_printf(pool, "every %s block that is read or written", block);
	return pool_printf(pool, "%s blocks, %s sub-blocks, populated %s and %s", block,
			   units_bytes(pool, (double)type->sub_block_bytes),
			   threshold_text(pool, type->read_threshold, "read"),
			   threshold_text(pool, type->write_threshold, "write"));
}

/* Every write goes through to the disks. */
static void price(const struct cache_study *study, const struct cache_curve *curve,
		  struct cache_point *point)
{
	const struct trace_facts *trace = study->trace;
	const double saved_us =
		point->warm_hit_percent / 100 * (study->miss_us.value - study->hit_us.value);

	point->read_latency_us = study->miss_us.value - saved_us;
	point->latency_us =
		study->miss_us.value - (trace->count[OP_READ] != 0
						? saved_us * trace->count[OP_READ] / trace->requests
						: 0);
	point->written_bytes_per_day =
		(point->read_populate_blocks + point->write_populate_blocks) * SECTOR_BYTES *
		DAY_S / trace->seconds;
	point->drive_writes_per_day = point->written_bytes_per_day / (double)point->bytes;
	point->recycle_percent =
		100 * point->recycles / (curve->type.plain ? curve->accesses : trace->requests);
	point->thrashing = point->recycle_percent >= THRASHING_PERCENT;
}

static uint64_t least_resolved(const struct cache_study *study, const struct cache_curve *curve)
{
	const uint64_t block = curve->type.block_bytes << study->duplex;

	return curve->sample_shift ? RESOLVED_BLOCKS * block << curve->sample_shift : block;
}

static void find_knee(const struct cache_study *study, struct cache_option *option)
{
	const struct cache_curve *curve = &option->curve;

	EACH(point, curve->points) {
		option->knee = point;
		if (point->bytes >= least_resolved(study, curve) &&
		    !(point->warm_hit_percent <
		      curve->unlimited.warm_hit_percent - NEXT_TO_NOTHING))
			return;
	}
}

static void choose_shown(struct pool *pool, struct cache_study *study, struct cache_option *option)
{
	const struct cache_curve *curve = &option->curve;
	const uint64_t least = least_resolved(study, curve);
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

/* The most hits; among those that come close to it, the least to buy. */
static const struct cache_option *choose_best(const struct cache_study *study)
{
	const struct cache_option *best = NULL;
	double most = 0;

	EACH(option, study->options)
		most = fmax(most, option->knee->warm_hit_percent);
	EACH(option, study->options)
		if (!(option->knee->warm_hit_percent < most - 2 * NEXT_TO_NOTHING) &&
		    (!best || option->knee->bytes < best->knee->bytes))
			best = option;
	return best ? best : study->options.items;
}

static void give_verdict(struct pool *pool, struct cache_study *study)
{
	const struct trace_facts *trace = study->trace;
	const struct cache_point *knee = study->best->knee;
	const double saving = 1 - knee->latency_us / study->miss_us.value;
	const char *cache =
		pool_printf(pool, "%s of the %s type", units_bytes(pool, (double)knee->bytes),
			    study->best->curve.type.name);
	const char *effect = pool_printf(pool,
					 "%s of reads hit once it is warm (simulated), and the "
					 "mean response goes from %s to %s (%s)",
					 units_percent(pool, knee->warm_hit_percent),
					 units_latency(pool, study->miss_us.value),
					 units_latency(pool, knee->latency_us),
					 basis_names[study->latency_basis]);

	if (!(saving >= WORTHWHILE_SAVING))
		study->verdict = CACHE_USELESS;
	else if (knee->warm_hit_percent > GOOD_HIT_PERCENT &&
		 trace->count[OP_READ] > trace->count[OP_WRITE])
		study->verdict = CACHE_BUY;
	else
		study->verdict = CACHE_MARGINAL;
	if (trace->count[OP_READ] == 0)
		strings_add(pool, &study->advice, "No cache will help: the trace has no reads.");
	else if (study->verdict == CACHE_BUY)
		strings_addf(pool, &study->advice, "Buy %s: %s.", cache, effect);
	else
		strings_addf(pool, &study->advice, "%s The most that it pays to try is %s: %s.",
			     study->verdict == CACHE_MARGINAL ? "A cache is a doubtful buy."
			     : study->options.count > 1	      ? "No cache will help."
							      : "This type of cache will not help.",
			     cache, effect);
}

/* The paper's list of loads that a cache does not suit. */
static void give_reasons(struct pool *pool, struct cache_study *study)
{
	const struct trace_facts *trace = study->trace;
	const struct cache_curve *curve = &study->best->curve;
	const double reads = trace->count[OP_READ];
	const double streaming = curve->type.plain ? 0 : 100 * trace->streaming[OP_READ] / reads;
	const double missing = 100 - curve->unlimited.warm_hit_percent;

	if (study->hit_us.value >= study->miss_us.value)
		strings_add(pool, &study->advice, "The SSDs are no faster than the disks.");
	if (reads <= trace->count[OP_WRITE])
		strings_addf(
			pool, &study->advice,
			"%s of the requests are writes (measured), which always go to the disks.",
			units_percent(pool, 100 * trace->count[OP_WRITE] / trace->requests));
	if (streaming >= 25)
		strings_addf(pool, &study->advice,
			     "%s of the reads are in sequential streams (measured), which are not "
			     "cached.",
			     units_percent(pool, streaming));
	if (missing - streaming >= 25)
		strings_addf(
			pool, &study->advice,
			"At any size %s of reads miss (simulated): within this trace, their data "
			"is too seldom read again before it changes.",
			units_percent(pool, missing));
}

static void give_hints(struct pool *pool, struct cache_study *study)
{
	const struct cache_curve *curve = &study->best->curve;
	const struct cache_point *knee = study->best->knee;
	const struct cache_point *thrifty = NULL;
	const struct cache_point *thrashing = NULL;

	EACH(point, curve->points) {
		if (point >= knee || point->bytes < least_resolved(study, curve))
			continue;
		if (!thrifty && point->warm_hit_percent >= 0.8 * knee->warm_hit_percent)
			thrifty = point;
		if (point->thrashing)
			thrashing = point;
	}
	if (thrifty && thrifty->bytes <= knee->bytes / 2)
		strings_addf(pool, &study->advice, "On a budget, %s gives %s (simulated).",
			     units_bytes(pool, (double)thrifty->bytes),
			     units_percent(pool, thrifty->warm_hit_percent));
	if (thrashing)
		strings_addf(pool, &study->advice,
			     "At %s or less it thrashes: it recycles a block for at least every "
			     "second request (simulated).",
			     units_bytes(pool, (double)thrashing->bytes));
	if (knee->partial_hit_blocks > knee->full_hit_blocks)
		strings_add(
			pool, &study->advice,
			"More data is in partial hits, which gain nothing, than in full ones; a "
			"larger --sub-block may help.");
	if (knee->bytes > PAPERS_LARGEST)
		strings_add(
			pool, &study->advice,
			"That is over the 2 TiB that the paper's array takes; cache fewer volumes, "
			"with --volume.");
	if (!isnan(knee->written_bytes_per_day))
		strings_addf(pool, &study->advice,
			     "The SSDs take %s of writes a day, or %s times the cache's size (%s).",
			     units_bytes(pool, knee->written_bytes_per_day),
			     units_decimal(pool, knee->drive_writes_per_day),
			     basis_names[study->wear_basis]);
}

static void check_warmth(struct pool *pool, struct cache_study *study)
{
	const struct cache_curve *curve = &study->best->curve;
	const struct cache_moment *moments = curve->moments.items;
	const size_t last = curve->moments.count - 1;
	const size_t size = (size_t)(study->best->knee - curve->points.items);
	const double third =
		cache_hit_percent_between(moments + last / 2, moments + 3 * last / 4, size);
	const double fourth =
		cache_hit_percent_between(moments + 3 * last / 4, moments + last, size);

	if (fourth > third + STILL_WARMING)
		strings_addf(
			pool, &study->caveats,
			"the cache is still warming when the trace ends (%s of reads hit in its "
			"third quarter, %s in its last), so a longer trace may show more hits",
			units_percent(pool, third), units_percent(pool, fourth));
	if (study->trace->seconds < DAY_S)
		strings_addf(
			pool, &study->caveats,
			"the trace covers only %s; data that is read again after longer than that "
			"is not seen, so trace a day or more before you buy",
			units_duration(pool, study->trace->seconds));
}

static void state_assumptions(struct pool *pool, struct cache_study *study)
{
	const bool plain = study->options.items->curve.type.plain;

	strings_add(
		pool, &study->assumptions,
		plain ? "the cache starts empty"
		      : "the cache starts empty, and recycles its least recently used block; the "
			"paper does not state its rule");
	if (!plain)
		strings_addf(pool, &study->assumptions,
			     "a run is a sequential stream, and is not cached, once it has %s",
			     units_bytes(pool, (double)study->stream_bytes));
	if (study->duplex)
		strings_add(pool, &study->assumptions,
			    "each controller has half the cache, and volumes go to them in turn");
	strings_add(pool, &study->assumptions,
		    "a write takes as long as a miss, and neither time grows with the load");
	EACH(option, study->options)
		if (option->curve.sample_shift)
			strings_addf(pool, &study->assumptions,
				     "for the %s type, one block in %s stands for all",
				     option->curve.type.name,
				     units_whole(pool, ldexp(1, (int)option->curve.sample_shift)));
}

void cache_study_work_out(struct pool *pool, struct cache_study *study)
{
	study->latency_basis = basis_weaker(
		BASIS_SIMULATED, basis_weaker(study->hit_us.basis, study->miss_us.basis));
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
	study->best = choose_best(study);
	give_verdict(pool, study);
	if (study->verdict != CACHE_BUY && study->trace->count[OP_READ] != 0)
		give_reasons(pool, study);
	if (study->verdict != CACHE_USELESS)
		give_hints(pool, study);
	check_warmth(pool, study);
	state_assumptions(pool, study);
}
