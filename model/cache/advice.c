/* What a cache study says to do. */
#include "model/cache/advice.h"

#include <math.h>

#include "base/units.h"
#include "model/cache/bcache.h"
#include "model/cache/buckets.h"

#define PAPERS_LARGEST (2048 * GIB)
#define STILL_WARMING 5.0 /* points of hit rate */

/* The paper's mark of an effective cache. */
#define GOOD_HIT_PERCENT 50.0
#define WORTHWHILE_SAVING 0.1
#define MORE_LOAD 1.05

/* Of the mean response. An overload that stays saves nothing. */
static bool saves_time(const struct cache_point *point, const struct cache_point *other)
{
	return point->latency_us <= (1 - WORTHWHILE_SAVING) * other->latency_us &&
	       isfinite(point->latency_us);
}

static bool loads_the_disks(const struct cache_study *study)
{
	const struct cache_traffic *with = &study->best->knee->disks;

	return cache_traffic_bytes(with) > MORE_LOAD * cache_traffic_bytes(&study->bare.disks) ||
	       cache_traffic_requests(with) >
		       MORE_LOAD * cache_traffic_requests(&study->bare.disks);
}

static void give_verdict(struct pool *pool, struct cache_study *study)
{
	const struct trace_facts *trace = study->trace;
	const struct cache_point *knee = study->best->knee;
	const char *cache =
		pool_printf(pool, "%s of the %s type", units_bytes(pool, (double)knee->bytes),
			    cache_type_label(pool, &study->best->curve.type));
	const char *effect = pool_printf(pool,
					 "%s of reads hit once it is warm (simulated), and the "
					 "mean response goes from %s to %s (%s)",
					 units_percent(pool, knee->warm_hit_percent),
					 cache_latency_text(pool, study->bare.latency_us),
					 cache_latency_text(pool, knee->latency_us),
					 basis_names[study->latency_basis]);

	if (!saves_time(knee, &study->bare))
		study->verdict = CACHE_USELESS;
	else if (knee->warm_hit_percent > GOOD_HIT_PERCENT && !loads_the_disks(study) &&
		 trace->count[OP_READ] > trace->count[OP_WRITE])
		study->verdict = CACHE_BUY;
	else
		study->verdict = CACHE_MARGINAL;
	if (trace->count[OP_READ] == 0)
		strings_add(pool, &study->advice,
			    "No read cache will help: the trace has no reads.");
	else if (isinf(knee->latency_us))
		strings_addf(pool, &study->advice,
			     "Even with %s, the trace's load is more than can be carried (%s). Add "
			     "arrays.",
			     cache, basis_names[study->latency_basis]);
	else if (study->verdict == CACHE_BUY)
		strings_addf(pool, &study->advice, "Buy %s: %s.", cache, effect);
	else
		strings_addf(pool, &study->advice, "%s The most that it pays to try is %s: %s.",
			     study->verdict == CACHE_MARGINAL ? "A cache is a doubtful buy."
			     : study->options.count > 1	      ? "No read cache will help."
							      : "This type of cache will not help.",
			     cache, effect);
}

/* The paper's list of loads that a cache does not suit. */
static void give_reasons(struct pool *pool, struct cache_study *study)
{
	const struct trace_facts *trace = study->trace;
	const struct cache_curve *curve = &study->best->curve;
	const double reads = trace->count[OP_READ];
	const double streaming = curve->type.plain  ? 0
				 : curve->type.mode ? 100 * curve->unlimited.bypassed_reads / reads
						    : 100 * trace->streaming[OP_READ] / reads;
	const double missing = 100 - curve->unlimited.warm_hit_percent;

	if (study->ssds.light_us.value >= study->disks.light_us.value)
		strings_add(pool, &study->advice, "The SSDs are no faster than the disks.");
	if (reads <= trace->count[OP_WRITE] && curve->type.mode != BCACHE_WRITEBACK)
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
		if (point >= knee || point->bytes < cache_least_resolved(study, curve))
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
	const bool is_dells = !curve->type.plain && !curve->type.mode;

	if (is_dells && knee->partial_hit_blocks > knee->full_hit_blocks)
		strings_add(
			pool, &study->advice,
			"More data is in partial hits, which gain nothing, than in full ones; a "
			"larger --sub-block may help.");
	if (is_dells && knee->bytes > PAPERS_LARGEST)
		strings_add(pool, &study->advice,
			    "That is over the 2 TiB that Dell's array takes; cache fewer volumes, "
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
	const struct cache_type *first = &study->options.items->curve.type;

	strings_add(pool, &study->assumptions, "the cache starts empty");
	if (!first->plain && !first->mode)
		strings_addf(pool, &study->assumptions,
			     "Dell's types recycle the least recently used block, and do not cache "
			     "a run once it has %s; its paper states neither rule",
			     units_bytes(pool, (double)study->stream_bytes));
	if (study->best_bcache)
		strings_add(pool, &study->assumptions,
			    "bcache sees one task with synchronous writes, and never finds its "
			    "SSDs congested");
	if (study->duplex)
		strings_add(pool, &study->assumptions,
			    "each controller has half the cache, and volumes go to them in turn");
	if (!study->disks.ask.profile || !study->ssds.ask.profile)
		strings_add(pool, &study->assumptions,
			    "a write takes as long as a read, and a time without a profile of "
			    "latency does not grow with the load");
	EACH(option, study->options)
		if (option->curve.sample_shift)
			strings_addf(pool, &study->assumptions,
				     "for the %s type, one block in %s stands for all",
				     cache_type_label(pool, &option->curve.type),
				     units_whole(pool, ldexp(1, (int)option->curve.sample_shift)));
}

static void give_load(struct pool *pool, struct cache_study *study)
{
	const struct cache_point *knee = study->best->knee;
	const struct cache_point *bare = &study->bare;

	strings_addf(pool, &study->advice,
		     "With it the disks serve %s requests and %s, against %s and %s without "
		     "(simulated, with the warming)%s.",
		     units_whole(pool, cache_traffic_requests(&knee->disks)),
		     units_bytes(pool, cache_traffic_bytes(&knee->disks)),
		     units_whole(pool, cache_traffic_requests(&bare->disks)),
		     units_bytes(pool, cache_traffic_bytes(&bare->disks)),
		     loads_the_disks(study) ? ": filling the cache adds to their load" : "");
	if (isfinite(knee->most_iops + bare->most_iops))
		strings_addf(pool, &study->advice,
			     "It carries up to %s IOPS of this load, against %s without (%s)%s.",
			     units_iops(pool, knee->most_iops), units_iops(pool, bare->most_iops),
			     basis_names[study->latency_basis],
			     study->trace->seconds > 0
				     ? pool_printf(pool, "; the trace has %s",
						   units_iops(pool, study->trace->requests /
									    study->trace->seconds))
				     : "");
}

static void give_bcache(struct pool *pool, struct cache_study *study)
{
	const struct cache_option *best = study->best_bcache;

	if (study->verdict != CACHE_USELESS && !saves_time(best->knee, &study->bare))
		strings_add(pool, &study->advice, "Linux's bcache would not help.");
	else if (study->verdict != CACHE_USELESS && best != study->best)
		strings_addf(pool, &study->advice, "On Linux, %s gives %s (simulated): %s.",
			     units_bytes(pool, (double)best->knee->bytes),
			     units_percent(pool, best->knee->warm_hit_percent),
			     cache_type_label(pool, &best->curve.type));
	EACH(option, study->options)
		if (option->curve.type.mode == BCACHE_WRITEBACK &&
		    saves_time(option->knee, study->best->knee) &&
		    saves_time(option->knee, &study->bare))
			strings_addf(pool, &study->advice,
				     "With --mode writeback, %s would bring the mean response to "
				     "%s (%s). A lost SSD then loses data, so mirror it.",
				     units_bytes(pool, (double)option->knee->bytes),
				     units_latency(pool, option->knee->latency_us),
				     basis_names[study->latency_basis]);
}

struct strings cache_settings(struct pool *pool, const struct cache_study *study)
{
	const struct cache_option *best = study->best_bcache;
	struct strings lines = { 0 };

	if (!best || !saves_time(best->knee, &study->bare))
		return lines;
	strings_addf(pool, &lines, "make-bcache --bucket %.0fk --block 512 -C SSD -B DISKS",
		     (double)buckets_bytes_for(best->knee->bytes) / KIB);
	strings_addf(pool, &lines, "echo %s > /sys/block/bcache0/bcache/cache_mode",
		     bcache_mode_names[best->curve.type.mode - 1]);
	strings_addf(pool, &lines, "echo %.0f > /sys/block/bcache0/bcache/sequential_cutoff",
		     best->curve.type.uncut ? 0 : (double)study->cutoff_bytes);
	return lines;
}

void cache_advise(struct pool *pool, struct cache_study *study)
{
	give_verdict(pool, study);
	if (study->verdict != CACHE_BUY && study->trace->count[OP_READ] != 0)
		give_reasons(pool, study);
	if (study->verdict != CACHE_USELESS || loads_the_disks(study))
		give_load(pool, study);
	if (study->verdict != CACHE_USELESS)
		give_hints(pool, study);
	if (study->best_bcache)
		give_bcache(pool, study);
	check_warmth(pool, study);
	state_assumptions(pool, study);
}
