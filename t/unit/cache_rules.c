/* Each rule of the SSD cache paper, on a few requests whose outcome follows from its text. */
#include "base/units.h"
#include "model/cache/cache.h"
#include "model/trace/streams.h"
#include "t/unit/unit.h"

#define READ(at, size)                                         \
	{                                                      \
		.offset = (at), .bytes = (size), .op = OP_READ \
	}
#define WRITE(at, size)                                         \
	{                                                       \
		.offset = (at), .bytes = (size), .op = OP_WRITE \
	}
#define WITH(flag, kind, at, size)                                             \
	{                                                                      \
		.offset = (at), .bytes = (size), .op = (kind), .flags = (flag) \
	}
#define ON(number, at)                                            \
	{                                                         \
		.offset = (at), .bytes = 4096, .volume = (number) \
	}
#define TWICE(...) __VA_ARGS__, __VA_ARGS__
#define RUN_IN(preset, size, duplex, ...)                                    \
	run(*state, preset, size, duplex, (struct request[]){ __VA_ARGS__ }, \
	    COUNT_OF(((struct request[]){ __VA_ARGS__ })))
#define RUN(preset, ...) RUN_IN(preset, GIB, false, __VA_ARGS__)
#define assert_is(value, truth) assert_near(value, (double)(truth), 1e-9)

static struct cache_point run(struct pool *pool, enum cache_preset preset, uint64_t size,
			      bool duplex, const struct request *requests, size_t count)
{
	const struct cache_setup setup = { cache_presets[preset], &size, 1, duplex, false, GIB };
	struct cache *cache = cache_start(pool, &setup);
	struct error err;

	assert_true(cache_take(cache, requests, count, &err));
	return cache_finish(pool, cache).points.items[0];
}

static void the_types_have_the_papers_sectors_and_thresholds(void **state)
{
	static const unsigned table[][4] = { { 2048, 16, 2, 0 },
					     { 4096, 32, 2, 2 },
					     { 8192, 128, 2, 0 } };

	for (enum cache_preset i = CACHE_DATABASE; i <= CACHE_WEB; i++) {
		const struct cache_point point = RUN(i, TWICE(READ(0, 512)));

		assert_is(point.allocated_bytes, 512.0 * table[i][0]);
		assert_is(point.read_populate_blocks, table[i][1]);
		assert_int_equal(cache_presets[i].read_threshold, table[i][2]);
		assert_int_equal(cache_presets[i].write_threshold, table[i][3]);
	}
}

static void one_read_allocates_and_does_not_populate(void **state)
{
	const struct cache_point point = RUN(CACHE_DATABASE, READ(0, 8192), READ(5 * MIB, 8192));

	assert_is(point.allocated_bytes, 2 * MIB);
	assert_is(point.populated_bytes, 0);
	assert_is(point.misses, 2);
}

static void the_second_read_populates_and_the_third_hits(void **state)
{
	const struct cache_point point = RUN(CACHE_DATABASE, TWICE(READ(0, 8192)), READ(0, 8192));

	assert_is(point.misses, 2);
	assert_is(point.miss_blocks, 32);
	assert_is(point.read_populates, 1);
	assert_is(point.full_hits, 1);
	assert_is(point.full_hit_blocks, 16);
	assert_is(point.hit_percent, 100.0 / 3);
	assert_is(point.allocated_percent, 100.0 / 1024);
	assert_is(point.utilization_percent, 100.0 / 128);
}

static void the_count_is_the_blocks_and_the_data_the_sub_blocks(void **state)
{
	const struct cache_point point = RUN(CACHE_DATABASE, READ(0, 512), READ(64 * KIB, 512),
					     READ(68 * KIB, 4096), READ(0, 512));

	assert_is(point.full_hits, 1);
	assert_is(point.full_hit_blocks, 8);
	assert_is(point.populated_bytes, 16 * KIB);
}

static void a_populate_can_span_two_blocks(void **state)
{
	const struct cache_point point =
		RUN(CACHE_DATABASE, TWICE(READ(MIB - 512, 1024)), READ(MIB - 8192, 16384));

	assert_is(point.read_populates, 1);
	assert_is(point.read_populate_blocks, 32);
	assert_is(point.allocated_bytes, 2 * MIB);
	assert_is(point.full_hits, 1);
}

static void a_partial_hit_is_no_hit_and_fills_the_rest(void **state)
{
	const struct cache_point point = RUN(CACHE_DATABASE, TWICE(READ(0, 8192)), READ(0, 24576));

	assert_is(point.partial_hits, 1);
	assert_is(point.partial_hit_blocks, 48);
	assert_is(point.hit_percent, 0);
	assert_is(point.read_populate_blocks, 48);
}

static void a_write_invalidates_only_its_sub_blocks(void **state)
{
	const struct cache_point point = RUN(CACHE_DATABASE, TWICE(READ(0, 16384)), WRITE(0, 512),
					     READ(8192, 8192), READ(4096, 512));

	assert_is(point.invalidates, 1);
	assert_is(point.full_hits, 1);
	assert_is(point.full_hit_blocks, 16);
	assert_is(point.misses, 3);
}

static void writes_populate_only_where_their_threshold_is_set(void **state)
{
	const struct cache_point once = RUN(CACHE_FILESYSTEM, WRITE(0, 4096), READ(0, 4096));
	const struct cache_point twice =
		RUN(CACHE_FILESYSTEM, TWICE(WRITE(0, 4096)), READ(0, 4096));
	const struct cache_point never =
		RUN(CACHE_WEB, TWICE(TWICE(WRITE(0, 4096))), READ(0, 4096));

	assert_is(once.full_hits + once.populated_bytes, 0);
	assert_is(twice.write_populates, 1);
	assert_is(twice.write_populate_blocks, 32);
	assert_is(twice.full_hits, 1);
	assert_is(never.write_populates + never.full_hits, 0);
	assert_is(never.invalidates, 4);
}

static void a_verify_invalidates(void **state)
{
	const struct cache_point point =
		RUN(CACHE_FILESYSTEM, TWICE(READ(0, 4096)), TWICE(WITH(0, OP_VERIFY, 0, 4096)));

	assert_is(point.populated_bytes, 0);
	assert_is(point.invalidates, 2);
}

static void fua_forces_a_miss_and_does_not_repopulate(void **state)
{
	const struct cache_point read =
		RUN(CACHE_DATABASE, TWICE(READ(0, 4096)), WITH(REQUEST_FUA, OP_READ, 0, 4096));
	const struct cache_point write =
		RUN(CACHE_FILESYSTEM, TWICE(WRITE(0, 4096)), WITH(REQUEST_FUA, OP_WRITE, 0, 4096));

	assert_is(read.misses, 3);
	assert_is(read.invalidates, 1);
	assert_is(read.populated_bytes + write.populated_bytes, 0);
	assert_is(read.allocated_bytes, MIB);
}

static void dpo_hits_and_then_removes_the_whole_block(void **state)
{
	const struct cache_point point =
		RUN(CACHE_DATABASE, TWICE(READ(0, 65536)), WITH(REQUEST_DPO, OP_READ, 0, 4096));
	const struct cache_point reused =
		RUN_IN(CACHE_DATABASE, MIB, false, READ(0, 512),
		       WITH(REQUEST_DPO, OP_WRITE, 0, 512), READ(MIB, 512));

	assert_is(point.full_hits, 1);
	assert_is(point.allocated_bytes, 0);
	assert_is(reused.recycles, 0);
}

static void a_stream_is_not_cached_but_can_hit(void **state)
{
	const struct cache_point passed =
		RUN(CACHE_FILESYSTEM, TWICE(WITH(REQUEST_STREAM, OP_READ, 0, 4096),
					    WITH(REQUEST_STREAM, OP_WRITE, 0, 4096)));
	const struct cache_point found =
		RUN(CACHE_FILESYSTEM, TWICE(READ(0, 4096)), WITH(REQUEST_STREAM, OP_READ, 0, 4096));

	assert_is(passed.allocated_bytes, 0);
	assert_is(found.full_hits, 1);
}

static void streams_are_found_among_other_requests(void **state)
{
	struct streams *streams = pool_alloc(*state, 1, sizeof(*streams));

	streams->long_bytes = MIB;
	for (uint64_t i = 0; i < 40; i++) {
		for (uint16_t volume = 0; volume < 100; volume++) {
			struct request next = { .offset = i * 65536,
						.bytes = 65536,
						.volume = volume };
			struct request stray = { .offset = (i + 1) * 65536,
						 .bytes = 512,
						 .volume = volume,
						 .op = OP_WRITE };

			streams_mark(streams, &next);
			streams_mark(streams, &stray);
			assert_int_equal(next.flags, (i ? REQUEST_FOLLOWS : 0) |
							     (i >= 16 ? REQUEST_STREAM : 0));
			assert_int_equal(stray.flags, 0);
		}
	}
}

static void the_least_recently_used_block_is_recycled(void **state)
{
	const struct cache_point point =
		RUN_IN(CACHE_DATABASE, 2 * MIB, false, TWICE(ON(0, 0), ON(0, MIB)), ON(0, 0),
		       ON(0, 2 * MIB), ON(0, 0), ON(0, MIB));

	assert_is(point.full_hits, 2);
	assert_is(point.recycles, 2);
	assert_is(point.populated_bytes, 8192);
	assert_is(point.allocated_percent, 100);
}

static void volumes_stay_apart_and_duplex_halves_the_cache(void **state)
{
	assert_is(RUN(CACHE_DATABASE, TWICE(ON(0, 0)), ON(1, 0)).full_hits, 0);
	assert_is(RUN_IN(CACHE_DATABASE, 2 * MIB, false, TWICE(TWICE(ON(0, 0), ON(0, MIB))))
			  .full_hits,
		  4);
	assert_is(
		RUN_IN(CACHE_DATABASE, 2 * MIB, true, TWICE(TWICE(ON(0, 0), ON(0, MIB)))).full_hits,
		0);
	assert_is(
		RUN_IN(CACHE_DATABASE, 2 * MIB, true, TWICE(TWICE(ON(0, 0), ON(1, MIB)))).full_hits,
		4);
}

static void a_plain_lru_counts_block_accesses(void **state)
{
	const struct cache_point point =
		RUN(CACHE_LRU, WRITE(2048, 4096), READ(0, 12288), WRITE(0, 1));

	assert_is(point.hit_percent, 100.0 * 3 / 6);
	assert_is(point.partial_hits, 1);
}

RUN_TESTS(TEST(the_types_have_the_papers_sectors_and_thresholds),
	  TEST(one_read_allocates_and_does_not_populate),
	  TEST(the_second_read_populates_and_the_third_hits),
	  TEST(the_count_is_the_blocks_and_the_data_the_sub_blocks),
	  TEST(a_populate_can_span_two_blocks), TEST(a_partial_hit_is_no_hit_and_fills_the_rest),
	  TEST(a_write_invalidates_only_its_sub_blocks),
	  TEST(writes_populate_only_where_their_threshold_is_set), TEST(a_verify_invalidates),
	  TEST(fua_forces_a_miss_and_does_not_repopulate),
	  TEST(dpo_hits_and_then_removes_the_whole_block), TEST(a_stream_is_not_cached_but_can_hit),
	  TEST(streams_are_found_among_other_requests),
	  TEST(the_least_recently_used_block_is_recycled),
	  TEST(volumes_stay_apart_and_duplex_halves_the_cache),
	  TEST(a_plain_lru_counts_block_accesses))
