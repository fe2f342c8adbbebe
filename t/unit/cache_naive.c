/* The one-pass simulation beside a naive one, which keeps one real cache of one size. */
#include "base/units.h"
#include "model/cache/cache.h"
#include "t/unit/unit.h"

#define MOST_SLOTS 64
#define SUB_BLOCKS 32

struct slot {
	bool used;
	unsigned volume;
	uint64_t number;
	unsigned last_use;
	unsigned counts[2];
	bool present[SUB_BLOCKS];
};

struct naive {
	struct cache_type type;
	bool duplex;
	size_t capacity;
	struct slot slots[2][MOST_SLOTS];
	unsigned clock;
	double accesses;
	double block_hits;
	struct cache_point seen;
};

static struct slot *find_slot(struct naive *naive, unsigned volume, uint64_t number, bool allocate)
{
	struct slot *slots = naive->slots[naive->duplex ? volume % 2 : 0];
	struct slot *victim = NULL;

	for (struct slot *slot = slots; slot < slots + naive->capacity; slot++) {
		if (slot->used && slot->volume == volume && slot->number == number) {
			naive->block_hits++;
			return slot;
		}
		if (!victim || slot->last_use < victim->last_use)
			victim = slot;
	}
	if (!allocate || !victim)
		return NULL;
	naive->seen.recycles += victim->used;
	*victim = (struct slot){ .used = true, .volume = volume, .number = number };
	return victim;
}

static void serve(struct naive *naive, const struct request *request)
{
	const struct cache_type *type = &naive->type;
	const bool reads = request->op == OP_READ;
	const unsigned threshold = reads		     ? type->read_threshold
				   : request->op == OP_WRITE ? type->write_threshold
							     : 0;
	const unsigned flags = type->plain ? 0 : request->flags;
	const bool allocates = threshold && !flags;
	const uint64_t end = request->offset + request->bytes;
	double found = 0;
	double lacking = 0;
	double filled = 0;

	if (type->plain && request->op > OP_WRITE)
		return;
	for (uint64_t number = request->offset / type->block_bytes;
	     number * type->block_bytes < end; number++) {
		struct slot *slot = find_slot(naive, request->volume, number, allocates);

		naive->accesses++;
		if (slot && allocates) {
			slot->last_use = ++naive->clock;
			slot->counts[request->op]++;
		}
		for (uint64_t i = 0; i < type->block_bytes / type->sub_block_bytes; i++) {
			const uint64_t at = number * type->block_bytes + i * type->sub_block_bytes;

			if (at + type->sub_block_bytes <= request->offset || at >= end)
				continue;
			if (slot && (!reads || flags & REQUEST_FUA))
				slot->present[i] = false;
			if (slot && slot->present[i]) {
				found++;
				continue;
			}
			lacking++;
			if (slot && allocates && slot->counts[request->op] >= threshold) {
				slot->present[i] = true;
				filled += (double)type->sub_block_bytes / 512;
			}
		}
		if (slot && flags & REQUEST_DPO)
			*slot = (struct slot){ 0 };
	}

	struct cache_point *seen = &naive->seen;

	*(reads ? &seen->read_populates : &seen->write_populates) += filled > 0;
	*(reads ? &seen->read_populate_blocks : &seen->write_populate_blocks) += filled;
	seen->invalidates += !type->plain && (!reads || flags & REQUEST_FUA);
	if (!reads)
		return;
	*(!lacking ? &seen->full_hits : found ? &seen->partial_hits : &seen->misses) += 1;
	*(!lacking ? &seen->full_hit_blocks
	  : found  ? &seen->partial_hit_blocks
		   : &seen->miss_blocks) += request->bytes / 512.0;
}

static void compare(struct naive *naive, const struct cache_point *fast)
{
	struct cache_point *seen = &naive->seen;

	for (size_t i = 0; i < (size_t)2 * MOST_SLOTS; i++) {
		const struct slot *slot = &naive->slots[i / MOST_SLOTS][i % MOST_SLOTS];

		seen->allocated_bytes += slot->used * (double)naive->type.block_bytes;
		for (size_t k = 0; k < SUB_BLOCKS; k++)
			seen->populated_bytes +=
				slot->present[k] * (double)naive->type.sub_block_bytes;
	}
#define SAME(member) assert_near(fast->member, seen->member, 0)
	SAME(full_hits);
	SAME(full_hit_blocks);
	SAME(partial_hits);
	SAME(partial_hit_blocks);
	SAME(misses);
	SAME(miss_blocks);
	SAME(read_populates);
	SAME(read_populate_blocks);
	SAME(write_populates);
	SAME(write_populate_blocks);
	SAME(invalidates);
	SAME(recycles);
	SAME(allocated_bytes);
	SAME(populated_bytes);
	if (naive->type.plain)
		assert_near(fast->hit_percent, 100 * naive->block_hits / naive->accesses, 1e-9);
}

static struct request any_request(struct random *random, unsigned span_sectors)
{
	static const uint8_t flags[] = { REQUEST_FUA, REQUEST_DPO, REQUEST_STREAM,
					 REQUEST_FUA | REQUEST_DPO };
	struct request request = { .volume = (uint16_t)random_below(random, 3) };
	const unsigned kind = random_below(random, 100);
	const unsigned flag = random_below(random, 40);

	request.op = kind < 70 ? OP_READ : kind < 96 ? OP_WRITE : kind < 98 ? OP_TRIM : OP_VERIFY;
	request.flags = flag < COUNT_OF(flags) ? flags[flag] : 0;
	request.offset = 512 * (uint64_t)(pow(random_share(random), 3) * span_sectors);
	request.bytes = 1 + random_below(random, kind % 8 ? 4096 : 50000);
	return request;
}

static void every_figure_at_every_size_is_the_naive_one(void **state)
{
	static const uint64_t sizes[] = { 8 * KIB,   16 * KIB,	40 * KIB, 48 * KIB,
					  128 * KIB, 400 * KIB, MIB };
	static struct request requests[9000];
	struct error err;

	for (uint64_t seed = 1; seed <= 48; seed++) {
		struct random random = { seed };
		struct cache_setup setup = { .sizes = sizes,
					     .size_count = COUNT_OF(sizes),
					     .duplex = seed % 3 == 0,
					     .memory_bytes = GIB };

		setup.type = (struct cache_type){ "made",   16 * KIB,	  512U << seed % 6,
						  seed % 4, seed / 4 % 4, .plain = false };
		if (seed % 7 == 0)
			setup.type = (struct cache_type){ "lru", 16 * KIB, 16 * KIB,
							  1,	 1,	   .plain = true };
		for (size_t i = 0; i < COUNT_OF(requests); i++)
			requests[i] = any_request(&random, seed % 2 ? 800 : 8000);

		struct cache *cache = cache_start(*state, &setup);

		assert_true(cache_take(cache, requests, COUNT_OF(requests), &err));

		const struct cache_curve curve = cache_finish(*state, cache);

		for (size_t size = 0; size < COUNT_OF(sizes); size++) {
			struct naive naive = { setup.type, setup.duplex,
					       .capacity = sizes[size] / (16 * KIB) /
							   (1 + setup.duplex) };

			for (size_t i = 0; i < COUNT_OF(requests); i++)
				serve(&naive, &requests[i]);
			compare(&naive, &curve.points.items[size]);
		}
	}
}

static struct cache_curve skewed_curve(struct pool *pool, enum cache_preset preset,
				       uint64_t memory_bytes)
{
	const uint64_t block = cache_presets[preset].block_bytes;
	const uint64_t sizes[] = { 8000 * block, 30000 * block, 100000 * block };
	const struct cache_setup setup = { cache_presets[preset], sizes, 3, false, true,
					   memory_bytes };
	struct cache *cache = cache_start(pool, &setup);
	struct random random = { 5 };
	struct error err;

	for (unsigned i = 0; i < 600000; i++) {
		const struct request request = {
			.offset = block * (uint64_t)(pow(random_share(&random), 3) * 150000),
			.bytes = 4096,
			.op = i % 10 == 0,
			.flags = i % 97 ? 0 : REQUEST_DPO
		};

		assert_true(cache_take(cache, &request, 1, &err));
	}
	return cache_finish(pool, cache);
}

static void a_sample_is_within_a_point(void **state)
{
	static const enum cache_preset presets[] = { CACHE_LRU, CACHE_DATABASE };

	for (size_t i = 0; i < COUNT_OF(presets); i++) {
		const struct cache_curve exact = skewed_curve(*state, presets[i], GIB);
		const struct cache_curve sampled =
			skewed_curve(*state, presets[i], (2 + 6 * i) * MIB);

		assert_int_equal(exact.sample_shift, 0);
		assert_in_range(sampled.sample_shift, 2, 4);
		assert_near(sampled.footprint_bytes / exact.footprint_bytes, 1, 0.03);
		for (size_t size = 0; size < 3; size++)
			assert_near(sampled.points.items[size].hit_percent,
				    exact.points.items[size].hit_percent, 1);
	}
}

static void too_many_blocks_are_refused_without_a_sample(void **state)
{
	const struct cache_setup setup = { cache_presets[CACHE_LRU], &(uint64_t){ GIB }, 1,
					   .memory_bytes = MIB };
	struct error err;

	assert_false(cache_take(cache_start(*state, &setup), &(struct request){ .bytes = GIB }, 1,
				&err));
	assert_non_null(strstr(err.message, "add --sample"));
}

RUN_TESTS(TEST(every_figure_at_every_size_is_the_naive_one), TEST(a_sample_is_within_a_point),
	  TEST(too_many_blocks_are_refused_without_a_sample))
