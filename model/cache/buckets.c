/* bcache's buckets, and which are freed first. */
#include "model/cache/buckets.h"

#include "base/units.h"

#define USUAL_BUCKET (512 * KIB)
#define FEWEST_BUCKETS 1024U
#define INITIAL_PRIO 32768U

struct victim {
	uint64_t worth;
	uint32_t bucket;
};

uint64_t buckets_bytes_for(uint64_t cache_bytes)
{
	uint64_t bytes = USUAL_BUCKET;

	while (bytes > (uint64_t)RECORDING_GRID_SECTORS * SECTOR_BYTES &&
	       cache_bytes / bytes < FEWEST_BUCKETS)
		bytes /= 2;
	return bytes;
}

/* The journal and the reserves are those of cache_alloc() and run_cache_set(). */
void buckets_start(struct pool *pool, const struct recording *recording, uint64_t cache_bytes,
		   struct buckets *buckets)
{
	const uint64_t bytes = buckets_bytes_for(cache_bytes >> recording->sample_shift);
	const size_t total = (size_t)((cache_bytes >> recording->sample_shift) / bytes);
	const size_t journal = MIN_OF(total >> 7, 256);
	size_t reserve = 1;

	while (reserve << 10 < total)
		reserve *= 2;

	const size_t count = total - journal - 8 - 2 * reserve;

	*buckets = (struct buckets){ .pool = pool,
				     .recording = recording,
				     .extents = pool_alloc(pool, recording->edge_count,
							   sizeof(struct residence)),
				     .items = pool_alloc(pool, count, sizeof(struct bucket)),
				     .count = count,
				     .total = total,
				     .sectors = (uint32_t)(bytes / SECTOR_BYTES),
				     .victims = pool_alloc(pool, count, sizeof(struct victim)),
				     .batch = 4 * reserve };
	*APPEND(pool, buckets->homes) = 0;
}

void buckets_age(struct buckets *buckets, uint64_t sectors)
{
	buckets->until_tick -= (int64_t)sectors;
	if (buckets->until_tick >= 0)
		return;
	buckets->until_tick += (int64_t)(buckets->total * buckets->sectors / 1024);
	buckets->clock++;
}

static void collect_garbage(struct buckets *buckets)
{
	size_t held = buckets->total - buckets->count;

	for (struct bucket *bucket = buckets->items; bucket < buckets->items + buckets->fresh;
	     bucket++) {
		bucket->counted = bucket == buckets->open ? buckets->sectors : bucket->live;
		bucket->is_held = bucket->dirty;
		held += bucket->is_held;
	}
	buckets->held_percent = (unsigned)(100 * held / buckets->total);
	buckets->until_collection = (int64_t)(buckets->total * buckets->sectors / 16);
}

static uint32_t age_of(const struct buckets *buckets, const struct bucket *bucket)
{
	return MIN_OF(buckets->clock - bucket->used_at, INITIAL_PRIO);
}

/* invalidate_buckets_lru(): a batch of those with the least recency times data. */
static void free_batch(struct buckets *buckets)
{
	struct victim *victims = buckets->victims;
	uint32_t oldest = 0;
	size_t count = 0;

	EACH(bucket, *buckets)
		oldest = MAX_OF(oldest, age_of(buckets, bucket));
	EACH(bucket, *buckets) {
		const uint64_t worth =
			(uint64_t)(oldest - age_of(buckets, bucket) + oldest / 8) * bucket->counted;

		if (bucket->is_held || (count == buckets->batch && worth >= victims[0].worth))
			continue;

		size_t at = count < buckets->batch ? count++ : 0;

		/* A heap, with the most worth on top. */
		for (; at && victims[(at - 1) / 2].worth < worth; at = (at - 1) / 2)
			victims[at] = victims[(at - 1) / 2];
		for (size_t child; (child = 2 * at + 1) < count; at = child) {
			child += child + 1 < count &&
				 victims[child + 1].worth > victims[child].worth;
			if (victims[child].worth <= worth)
				break;
			victims[at] = victims[child];
		}
		victims[at] = (struct victim){ worth, (uint32_t)(bucket - buckets->items) };
	}
	for (size_t i = 0; i < count; i++)
		buckets->items[victims[i].bucket] = (struct bucket){ .used_at = buckets->clock };
	buckets->victim_count = count;
}

static bool open_bucket(struct buckets *buckets)
{
	const bool is_full = buckets->fresh == buckets->count;

	if (is_full && !buckets->victim_count)
		free_batch(buckets);
	if (is_full && !buckets->victim_count) {
		collect_garbage(buckets);
		return false;
	}

	const size_t index =
		is_full ? buckets->victims[--buckets->victim_count].bucket : buckets->fresh++;

	buckets->recycles += is_full;
	buckets->open = &buckets->items[index];
	buckets->open_room += buckets->sectors;
	*buckets->open = (struct bucket){ (uint32_t)buckets->homes.count, buckets->clock,
					  .counted = buckets->sectors };
	*APPEND(buckets->pool, buckets->homes) = (unsigned)index;
	return true;
}

/* An extent is not split. What it overruns is taken from the next bucket. */
bool buckets_insert(struct buckets *buckets, size_t extent, bool dirty)
{
	const uint32_t sectors = recording_sectors(buckets->recording, extent);

	if ((buckets->until_collection -= sectors) < 0)
		collect_garbage(buckets);
	if (buckets->open_room <= 0 && !open_bucket(buckets))
		return false;
	buckets->extents[extent] = (struct residence){ buckets->open->tenancy, dirty };
	buckets->open_room -= sectors;
	buckets->open->live += sectors;
	if (dirty) {
		buckets->open->dirty += sectors;
		buckets->open->is_held = true;
		buckets->dirty += sectors;
	}
	return true;
}

void buckets_clean(struct buckets *buckets, size_t extent)
{
	struct bucket *bucket = buckets_holder(buckets, extent);

	if (!bucket || !buckets->extents[extent].dirty)
		return;
	buckets->extents[extent].dirty = false;
	bucket->dirty -= recording_sectors(buckets->recording, extent);
	buckets->dirty -= recording_sectors(buckets->recording, extent);
}

void buckets_drop(struct buckets *buckets, size_t extent)
{
	struct bucket *bucket = buckets_holder(buckets, extent);

	buckets_clean(buckets, extent);
	if (bucket)
		bucket->live -= recording_sectors(buckets->recording, extent);
	buckets->extents[extent].tenancy = 0;
}
