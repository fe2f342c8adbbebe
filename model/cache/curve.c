/* Reads each size's figures out of a simulated cache. */
#include "model/cache/curve.h"

#include <math.h>

#include "model/cache/state.h"

static double up_to(const struct cache *cache, enum tally tally, size_t level)
{
	double sum = 0;

	for (size_t i = 0; i <= level; i++)
		sum += cache->tallies[tally][i];
	return sum;
}

/*
 * A sample may have too many or too few of the hottest blocks. Those nearly always hit, so its
 * count of misses is the sound one, and the hits are the true total less that.
 */
static double misses_at(const struct cache *cache, enum tally tally, size_t level)
{
	return up_to(cache, tally, cache->nowhere) - up_to(cache, tally, level);
}

static double hits_at(const struct cache *cache, enum tally tally, size_t level, double total)
{
	return up_to(cache, tally, level) != 0 ? fmax(total - misses_at(cache, tally, level), 0)
					       : 0;
}

void cache_note_misses(const struct cache *cache, struct cache_moment *moment)
{
	for (size_t level = 0; level < cache->nowhere; level++)
		moment->misses[level] = misses_at(cache, TALLY_FULL_HITS, level);
}

/* What the cache holds at the end, in bytes, by the level from which it does. */
static void take_stock(const struct cache *cache, double *allocated, double *populated)
{
	const struct cache_type *type = &cache->setup.type;

	for (size_t side = 0; side < COUNT_OF(cache->stacks); side++) {
		const struct stack *stack = &cache->stacks[side];
		size_t cursor = 0;
		uint64_t key;

		for (const void *record; (record = map_next(&stack->map, &cursor, &key));) {
			const struct cache_block *block = record;
			const uint8_t held =
				cache_level(cache, stack_depth(stack, *(const uint32_t *)record));

			allocated[held] += cache->weight * (double)type->block_bytes;
			if (type->plain) {
				populated[held] = allocated[held];
				continue;
			}
			for (unsigned i = 0; block->sub_blocks && i < cache->sub_count; i++)
				populated[MAX_OF(held, cache_row(cache, block->sub_blocks)[i])] +=
					cache->weight * (double)type->sub_block_bytes;
		}
	}
}

/* Dell's array copies in the background, by reading the disks again. A plain LRU keeps what passes.
 */
static void count_traffic(const struct cache *cache, struct cache_point *point)
{
	const double missed = point->misses + point->partial_hits;
	const double missed_sectors = point->miss_blocks + point->partial_hit_blocks;
	const double copies = point->read_populates + point->write_populates;
	const double copied_sectors = point->read_populate_blocks + point->write_populate_blocks;
	const bool plain = cache->setup.type.plain;

	point->disks = (struct cache_traffic){
		{ missed + (plain ? 0 : copies),
		  (double)(cache->stretches.requests - cache->stretches.reads) },
		{ SECTOR_BYTES *
			  (plain ? point->read_populate_blocks : missed_sectors + copied_sectors),
		  (double)cache->bytes[OP_WRITE] }
	};
	point->ssds = (struct cache_traffic){ { point->full_hits, copies },
					      { SECTOR_BYTES * point->full_hit_blocks,
						SECTOR_BYTES * copied_sectors } };
}

static struct cache_point point_at(const struct cache *cache, size_t level)
{
	const double reads = (double)cache->stretches.reads;
	const double sectors = (double)cache->bytes[OP_READ] / SECTOR_BYTES;
	const double accesses = (double)cache->accesses;
	const double any = hits_at(cache, TALLY_ANY_HITS, level, reads);
	const double any_sectors = hits_at(cache, TALLY_ANY_SECTORS, level, sectors);
	struct cache_point point = {
		.full_hits = hits_at(cache, TALLY_FULL_HITS, level, reads),
		.full_hit_blocks = hits_at(cache, TALLY_FULL_SECTORS, level, sectors),
		.misses = reads - any,
		.miss_blocks = sectors - any_sectors,
		.read_populates = up_to(cache, TALLY_READ_FILLS, level),
		.read_populate_blocks = up_to(cache, TALLY_READ_FILL_SECTORS, level),
		.write_populates = up_to(cache, TALLY_WRITE_FILLS, level),
		.write_populate_blocks = up_to(cache, TALLY_WRITE_FILL_SECTORS, level),
		.invalidates = (double)cache->invalidates,
		.recycles = up_to(cache, TALLY_RECYCLES, level),
		.warm_hit_percent = cache_warm_hit_percent(cache->stretches.moments,
							   cache->stretches.count, level),
	};

	point.partial_hits = any - point.full_hits;
	point.partial_hit_blocks = any_sectors - point.full_hit_blocks;
	point.hit_percent = point.read_hit_percent = cache_percent(point.full_hits, reads);
	if (cache->setup.type.plain)
		point.hit_percent =
			cache_percent(hits_at(cache, TALLY_BLOCK_HITS, level, accesses), accesses);
	count_traffic(cache, &point);
	return point;
}

struct cache_curve cache_finish(struct pool *pool, struct cache *cache)
{
	const struct cache_setup *setup = &cache->setup;
	struct cache_curve curve = { .type = setup->type,
				     .sample_shift = cache->sample_shift,
				     .accesses = (double)cache->accesses };
	double allocated[CACHE_LEVELS] = { 0 };
	double populated[CACHE_LEVELS] = { 0 };

	cache_note_misses(cache, stretches_end(&cache->stretches));
	curve.moments.items = cache->stretches.moments;
	curve.moments.count = cache->stretches.count;
	take_stock(cache, allocated, populated);
	for (size_t level = 0; level < cache->nowhere; level++) {
		const bool limited = level < setup->size_count;
		struct cache_point *point = limited ? APPEND(pool, curve.points) : &curve.unlimited;

		*point = point_at(cache, level);
		point->bytes = limited ? setup->sizes[level] : 0;
		point->available_bytes = limited ? (double)(cache->capacities[level]
							    << cache->block_shift << setup->duplex)
						 : NAN;
		point->allocated_bytes = fmin(allocated[level], point->available_bytes);
		point->populated_bytes = fmin(populated[level], point->allocated_bytes);
		point->allocated_percent =
			cache_percent(point->allocated_bytes, point->available_bytes);
		point->utilization_percent =
			cache_percent(point->populated_bytes, point->allocated_bytes);
		allocated[level + 1] += allocated[level];
		populated[level + 1] += populated[level];
	}
	curve.footprint_bytes = allocated[cache->nowhere];
	return curve;
}
