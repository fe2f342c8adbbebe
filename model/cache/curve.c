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

void cache_note_moment(struct cache *cache)
{
	struct cache_moment *moment = &cache->moments[cache->moment_count++];

	moment->requests = (double)cache->requests;
	moment->seconds = (double)cache->time_ns / 1e9;
	moment->reads = (double)cache->reads;
	for (size_t level = 0; level < cache->nowhere; level++)
		moment->misses[level] = misses_at(cache, TALLY_FULL_HITS, level);
	if (cache->moment_count > CACHE_MOMENTS && cache->requests == cache->next_moment) {
		for (size_t i = 1; i <= CACHE_MOMENTS / 2; i++)
			cache->moments[i] = cache->moments[2 * i];
		cache->moment_count = CACHE_MOMENTS / 2 + 1;
		cache->moment_requests *= 2;
	}
	cache->next_moment += cache->moment_requests;
}

static double percent_of(double part, double whole)
{
	return whole > 0 ? 100 * part / whole : NAN;
}

double cache_hit_percent_between(const struct cache_moment *from, const struct cache_moment *to,
				 size_t size)
{
	const double reads = to->reads - from->reads;

	return percent_of(fmax(reads - (to->misses[size] - from->misses[size]), 0), reads);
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

static struct cache_point point_at(const struct cache *cache, size_t level)
{
	const double reads = (double)cache->reads;
	const double sectors = (double)cache->read_bytes / SECTOR_BYTES;
	const double accesses = (double)cache->accesses;
	const double any = hits_at(cache, TALLY_ANY_HITS, level, reads);
	const double any_sectors = hits_at(cache, TALLY_ANY_SECTORS, level, sectors);
	const struct cache_moment *end = &cache->moments[cache->moment_count - 1];
	const struct cache_moment *half = &cache->moments[(cache->moment_count - 1) / 2];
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
		.warm_hit_percent = cache_hit_percent_between(
			half->reads < end->reads ? half : cache->moments, end, level),
	};

	point.partial_hits = any - point.full_hits;
	point.partial_hit_blocks = any_sectors - point.full_hit_blocks;
	point.hit_percent = point.read_hit_percent = percent_of(point.full_hits, reads);
	if (cache->setup.type.plain)
		point.hit_percent =
			percent_of(hits_at(cache, TALLY_BLOCK_HITS, level, accesses), accesses);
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

	/* A last stretch of a few requests would be noise, so it joins the one before. */
	if (cache->moment_count > 1 &&
	    cache->next_moment - cache->requests > cache->moment_requests / 2)
		cache->moment_count--;
	cache_note_moment(cache);
	curve.moments.items = cache->moments;
	curve.moments.count = cache->moment_count;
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
			percent_of(point->allocated_bytes, point->available_bytes);
		point->utilization_percent =
			percent_of(point->populated_bytes, point->allocated_bytes);
		allocated[level + 1] += allocated[level];
		populated[level + 1] += populated[level];
	}
	curve.footprint_bytes = allocated[cache->nowhere];
	return curve;
}
