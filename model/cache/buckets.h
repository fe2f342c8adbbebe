/* bcache's store: data is appended to buckets, and a whole bucket is freed at once (alloc.c). */
#ifndef RIGFIT_MODEL_CACHE_BUCKETS_H
#define RIGFIT_MODEL_CACHE_BUCKETS_H

#include "base/lists.h"
#include "model/cache/recording.h"

struct bucket {
	uint32_t tenancy; /* what its extents call it, until it is freed */
	uint32_t used_at; /* the clock at its last hit */
	uint32_t live;	  /* sectors */
	uint32_t dirty;
	uint32_t counted; /* live, as the last garbage collection saw it */
	bool is_held;	  /* it has been dirty since then */
};

struct residence {
	uint32_t tenancy; /* 0 if it is not in the cache */
	bool dirty;
};

struct buckets {
	struct pool *pool;
	const struct recording *recording;
	struct residence *extents;
	struct bucket *items; /* those that may hold data */
	size_t count;
	size_t total;		/* with the journal and the reserves */
	uint32_t sectors;	/* in each */
	struct counts homes;	/* by tenancy */
	size_t fresh;		/* have been used at all */
	struct victim *victims; /* freed, and not yet filled */
	size_t victim_count;
	size_t batch;
	struct bucket *open;
	int64_t open_room;
	uint32_t clock;
	int64_t until_tick;
	int64_t until_collection;
	unsigned held_percent; /* the kernel's in_use */
	uint64_t dirty;
	uint64_t recycles;
};

/* The usual 512 KiB, or less where the kernel would refuse so few buckets. */
uint64_t buckets_bytes_for(uint64_t cache_bytes);

/* For the recording's share of a cache of this size. */
void buckets_start(struct pool *pool, const struct recording *recording, uint64_t cache_bytes,
		   struct buckets *buckets);

/* NULL if the extent is not in the cache. */
static inline struct bucket *buckets_holder(const struct buckets *buckets, size_t extent)
{
	const uint32_t tenancy = buckets->extents[extent].tenancy;
	struct bucket *bucket = tenancy ? &buckets->items[buckets->homes.items[tenancy]] : NULL;

	return bucket && bucket->tenancy == tenancy ? bucket : NULL;
}

/* Every bucket ages by one for each 1/1024 of the cache that is read or written. */
void buckets_age(struct buckets *buckets, uint64_t sectors);

/* The extent must be absent. False if every bucket is held. */
bool buckets_insert(struct buckets *buckets, size_t extent, bool dirty);
void buckets_clean(struct buckets *buckets, size_t extent);
void buckets_drop(struct buckets *buckets, size_t extent);

#endif
