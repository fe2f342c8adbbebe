/* What bcache does with each request (request.c and writeback.c). */
#include "model/cache/bcache.h"

#include <math.h>

#include "model/cache/buckets.h"

#define LEAST_BYTES (16 * MIB)
#define CUTOFF_CACHE_ADD 95
#define CUTOFF_WRITEBACK_SYNC 70
#define MOST_INSERT_SECTORS 2048U
#define WRITEBACK_PERCENT 10
#define RATE_UPDATE_S 5.0
#define RATE_P_INVERSE 40.0
#define RATE_I_INVERSE 10000.0

const char *const bcache_mode_names[] = { "writethrough", "writearound", "writeback", NULL };

struct replay {
	const struct recording *recording;
	enum bcache_mode mode;
	bool uncut;
	bool timed;
	struct buckets buckets;
	struct cache_point point; /* of the sample */
	double reads;
	double writes;
	bool was_crowded; /* by dirty data */
	size_t cursor;	  /* of the writing back, which goes round in the order of addresses */
	double updated_s;
	double integral;
	double owed; /* sectors */
};

uint64_t bcache_least_bytes(unsigned sample_shift)
{
	return LEAST_BYTES << sample_shift;
}

static void add_traffic(struct cache_traffic *traffic, enum request_op op, double requests,
			double sectors)
{
	traffic->requests[op] += requests;
	traffic->bytes[op] += sectors * SECTOR_BYTES;
}

/* Neighbours reach the disks as one request, which is not cut short when the rate is used up. */
static void write_back(struct replay *replay, double sectors)
{
	struct buckets *buckets = &replay->buckets;
	uint32_t run = 0;

	for (replay->owed += sectors; (replay->owed > 0 || run) && buckets->dirty;
	     replay->cursor = (replay->cursor + 1) % replay->recording->edge_count) {
		const bool dirty = buckets->extents[replay->cursor].dirty;

		if (dirty) {
			const uint32_t length =
				recording_sectors(replay->recording, replay->cursor);

			buckets_clean(buckets, replay->cursor);
			add_traffic(&replay->point.disks, OP_WRITE, !run, length);
			add_traffic(&replay->point.ssds, OP_READ, !run, length);
			replay->owed -= length;
			run += length;
		}
		run = dirty && run < MOST_INSERT_SECTORS ? run : 0;
	}
	replay->owed = fmin(replay->owed, 0);
}

/* __update_writeback_rate(). Without times, the disks are taken to keep up. */
static void pace_writing_back(struct replay *replay, double now_s)
{
	const struct buckets *buckets = &replay->buckets;
	const double target = (double)buckets->total * buckets->sectors * WRITEBACK_PERCENT / 100;

	if (!replay->timed && (double)buckets->dirty > 1.1 * target)
		write_back(replay, (double)buckets->dirty - target);
	while (replay->timed && now_s - replay->updated_s >= RATE_UPDATE_S) {
		const double error = (double)buckets->dirty - target;

		replay->integral = fmax(replay->integral + error * RATE_UPDATE_S, 0);

		const double rate = error / RATE_P_INVERSE + replay->integral / RATE_I_INVERSE;

		write_back(replay, fmax(rate, 0) * RATE_UPDATE_S);
		replay->updated_s = rate >= 1 ? replay->updated_s + RATE_UPDATE_S : now_s;
	}
}

/* What is there is read from the SSDs. Of the rest, only the first run is kept. */
static void serve_read(struct replay *replay, const struct recorded *request, double sectors,
		       bool bypass)
{
	struct buckets *buckets = &replay->buckets;
	struct cache_point *point = &replay->point;
	const size_t end = request->start + request->length;
	size_t kept_from = 0;
	size_t kept_count = 0;
	double kept = 0;
	double missed = 0;
	unsigned runs = 0;

	for (size_t extent = request->start, last_miss = SIZE_MAX; extent < end; extent++) {
		struct bucket *bucket = buckets_holder(buckets, extent);
		const uint32_t length = recording_sectors(replay->recording, extent);

		if (bucket) {
			bucket->used_at = buckets->clock;
			continue;
		}
		runs += !runs || extent != last_miss + 1;
		last_miss = extent;
		missed += length;
		if (runs == 1 && !bypass && missed <= MOST_INSERT_SECTORS) {
			kept_from = kept_count++ ? kept_from : extent;
			kept += length;
		}
	}
	for (size_t i = 0; i < kept_count; i++)
		buckets_insert(buckets, kept_from + i, false);
	add_traffic(&point->disks, OP_READ, runs, missed);
	add_traffic(&point->ssds, OP_READ, missed < sectors, sectors - missed);
	replay->reads++;
	point->partial_hits += runs && missed < sectors;
	point->partial_hit_blocks += runs && missed < sectors ? sectors : 0;
	point->misses += missed == sectors;
	point->miss_blocks += missed == sectors ? sectors : 0;
	point->bypassed_reads += bypass && runs;
	point->read_populates += kept > 0;
	point->read_populate_blocks += kept;
}

/* Writes are taken to be synchronous, as direct ones are. */
static void serve_write(struct replay *replay, const struct recorded *request, double sectors,
			bool bypass)
{
	struct buckets *buckets = &replay->buckets;
	struct cache_point *point = &replay->point;
	const bool crowded = buckets->held_percent > CUTOFF_WRITEBACK_SYNC;
	const bool dirty = replay->mode == BCACHE_WRITEBACK && !bypass && !crowded;

	for (size_t extent = request->start; extent < request->start + request->length; extent++) {
		buckets_drop(buckets, extent);
		if (!bypass)
			buckets_insert(buckets, extent, dirty);
	}
	point->invalidates += bypass;
	if (request->op == OP_TRIM)
		return;
	replay->writes++;
	replay->was_crowded |= crowded;
	point->write_populates += !bypass;
	point->write_populate_blocks += bypass ? 0 : sectors;
	point->absorbed_writes += dirty;
	if (!dirty)
		add_traffic(&point->disks, OP_WRITE, 1, sectors);
}

static void serve(struct replay *replay, const struct recorded *request)
{
	const uint64_t *edges = replay->recording->edges + request->start;
	const uint64_t sectors = edges[request->length] - edges[0];
	const bool around = replay->mode == BCACHE_WRITEAROUND;
	const bool bypass = request->op == OP_TRIM || (around && request->op == OP_WRITE) ||
			    (request->is_sequential[around] && !replay->uncut) ||
			    replay->buckets.held_percent > CUTOFF_CACHE_ADD;

	if (replay->mode == BCACHE_WRITEBACK)
		pace_writing_back(replay, (double)request->time_ns / 1e9);
	if (!bypass)
		buckets_age(&replay->buckets, sectors);
	(request->op == OP_READ ? serve_read : serve_write)(replay, request, (double)sectors,
							    bypass);
}

static double missed_reads(const struct replay *replay)
{
	return replay->point.misses + replay->point.partial_hits;
}

/* What a read of the sample stands for. It can make no hits out of none, and no more misses than
 * reads. */
static double read_weight(const struct replay *replay)
{
	const double missed = missed_reads(replay);
	const double most = (double)replay->recording->stretches.reads / fmax(missed, 1);

	return missed == replay->reads ? most
				       : fmin(most, ldexp(1, (int)replay->recording->sample_shift));
}

/* From the sample to the trace. As for the other types, the hits are the true total less the
 * misses. */
static struct cache_point scaled_up(const struct replay *replay)
{
	const struct recording *recording = replay->recording;
	const struct buckets *buckets = &replay->buckets;
	const double reads = (double)recording->stretches.reads;
	const double writes = (double)recording->stretches.requests - reads;
	const double weight = ldexp(1, (int)recording->sample_shift);
	const double per_read = read_weight(replay);
	const double write_weight = writes / fmax(replay->writes, 1);
	struct cache_point p = replay->point;
	double *const of_reads[] = { &p.partial_hits,
				     &p.partial_hit_blocks,
				     &p.misses,
				     &p.miss_blocks,
				     &p.bypassed_reads,
				     &p.read_populates,
				     &p.read_populate_blocks,
				     &p.invalidates,
				     &p.disks.requests[OP_READ],
				     &p.disks.bytes[OP_READ],
				     &p.ssds.requests[OP_READ],
				     &p.ssds.bytes[OP_READ] };
	double *const of_writes[] = { &p.write_populates, &p.write_populate_blocks,
				      &p.absorbed_writes, &p.disks.requests[OP_WRITE],
				      &p.disks.bytes[OP_WRITE] };

	for (size_t i = 0; i < COUNT_OF(of_reads); i++)
		*of_reads[i] *= per_read;
	for (size_t i = 0; i < COUNT_OF(of_writes); i++)
		*of_writes[i] *= write_weight;
	p.full_hits = fmax(reads - p.misses - p.partial_hits, 0);
	p.full_hit_blocks = fmax(
		recording->bytes[OP_READ] / SECTOR_BYTES - p.miss_blocks - p.partial_hit_blocks, 0);
	p.hit_percent = p.read_hit_percent = cache_percent(p.full_hits, reads);
	add_traffic(&p.ssds, OP_WRITE, p.read_populates + p.write_populates,
		    p.read_populate_blocks + p.write_populate_blocks);
	p.recycles = weight * (double)buckets->recycles;
	p.available_bytes = weight * (double)buckets->count * buckets->sectors * SECTOR_BYTES;
	p.allocated_bytes = weight * (double)buckets->fresh * buckets->sectors * SECTOR_BYTES;
	EACH(bucket, *buckets)
		p.populated_bytes += weight * bucket->live * SECTOR_BYTES;
	p.populated_bytes = fmin(p.populated_bytes, p.allocated_bytes);
	p.utilization_percent = cache_percent(p.populated_bytes, p.allocated_bytes);
	return p;
}

/* Fills this size's misses in the moments. `is_ample` is whether a larger one would do the same. */
static struct cache_point replay_size(struct replay replay, uint64_t bytes,
				      struct cache_curve *curve, size_t size, bool *is_ample)
{
	const struct recording *recording = replay.recording;
	const struct recorded *request = recording->items;
	const bool holds_nothing = bytes < bcache_least_bytes(recording->sample_shift);
	struct pool pool = { 0 };

	buckets_start(&pool, recording, MAX_OF(bytes, bcache_least_bytes(recording->sample_shift)),
		      &replay.buckets);
	replay.buckets.held_percent = holds_nothing ? 100 : 0;
	EACH(moment, curve->moments) {
		for (size_t done = (size_t)(request - recording->items);
		     done < recording->count && (double)request->number < moment->requests; done++)
			serve(&replay, request++);
		moment->misses[size] = missed_reads(&replay);
	}

	const bool never_hit = missed_reads(&replay) == replay.reads;
	const double per_read = read_weight(&replay);

	EACH(moment, curve->moments)
		moment->misses[size] = never_hit ? moment->reads : moment->misses[size] * per_read;
	*is_ample = !replay.buckets.recycles && !replay.was_crowded && !holds_nothing &&
		    (replay.mode != BCACHE_WRITEBACK ||
		     100 * replay.buckets.fresh < WRITEBACK_PERCENT * replay.buckets.total);
	write_back(&replay, INFINITY);

	struct cache_point point = scaled_up(&replay);

	point.available_bytes *= !holds_nothing;
	point.warm_hit_percent =
		cache_warm_hit_percent(curve->moments.items, curve->moments.count, size);
	pool_free(&pool);
	return point;
}

struct cache_curve bcache_replay(struct pool *pool, const struct recording *recording,
				 const struct cache_setup *setup, bool timed)
{
	const struct stretches *stretches = &recording->stretches;
	const struct replay start = { recording, setup->type.mode, setup->type.uncut,
				      .timed = timed };
	struct cache_curve curve = { .type = setup->type,
				     .sample_shift = recording->sample_shift,
				     .accesses = (double)stretches->requests,
				     .moments = { pool_copy(pool, stretches->moments,
							    stretches->count *
								    sizeof(*stretches->moments)),
						  stretches->count } };
	double usable_share = 0;
	bool is_ample = false;

	for (size_t size = 0; size < setup->size_count; size++) {
		const uint64_t bytes = setup->sizes[size];

		if (is_ample || (size && bytes < bcache_least_bytes(recording->sample_shift))) {
			EACH(moment, curve.moments)
				moment->misses[size] = moment->misses[size - 1];
			curve.unlimited.available_bytes = floor(usable_share * (double)bytes);
		} else {
			curve.unlimited = replay_size(start, bytes, &curve, size, &is_ample);
			usable_share = curve.unlimited.available_bytes / (double)bytes;
		}
		curve.unlimited.bytes = bytes;
		curve.unlimited.allocated_percent = cache_percent(curve.unlimited.allocated_bytes,
								  curve.unlimited.available_bytes);
		*APPEND(pool, curve.points) = curve.unlimited;
	}
	curve.footprint_bytes = curve.unlimited.allocated_bytes;
	return curve;
}
