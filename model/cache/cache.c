/* The rules of the SSD cache, applied to all sizes at once. */
#include "model/cache/cache.h"

#include <stdlib.h>

#include "base/units.h"
#include "model/cache/state.h"

#define LOOKAHEAD 12

/* Tables 1 and 2 of the paper. */
const struct cache_type cache_presets[CACHE_PRESETS] = {
	[CACHE_DATABASE] = { "database", 1 * MIB, 8 * KIB, 2, 0, .plain = false },
	[CACHE_FILESYSTEM] = { "filesystem", 2 * MIB, 16 * KIB, 2, 2, .plain = false },
	[CACHE_WEB] = { "web", 4 * MIB, 64 * KIB, 2, 0, .plain = false },
	[CACHE_LRU] = { "lru", 4 * KIB, 4 * KIB, 1, 1, .plain = true },
	[CACHE_BCACHE] = { "bcache", SECTOR_BYTES, SECTOR_BYTES, 1, 1,
			   .mode = BCACHE_WRITETHROUGH },
};

/* What the blocks of one request came to. */
struct outcome {
	uint8_t all; /* where all of it was found */
	uint8_t any;
	bool spans;
	bool filled[CACHE_LEVELS];
};

static void release(void *thing)
{
	struct cache *cache = thing;

	stack_free(&cache->stacks[0]);
	stack_free(&cache->stacks[1]);
	free(cache->rows);
}

static void set_capacities(struct cache *cache)
{
	const struct cache_setup *setup = &cache->setup;

	for (size_t i = 0; i < COUNT_OF(cache->capacities); i++)
		cache->capacities[i] =
			i < setup->size_count
				? setup->sizes[i] >> cache->block_shift >> setup->duplex
				: UINT64_MAX;
	for (unsigned bit = 0, level = 0; bit < 64; bit++) {
		while (cache->capacities[level] < UINT64_C(1) << bit)
			level++;
		cache->octaves[bit] = (uint8_t)level;
	}
	cache->lowest = cache->octaves[0];
	cache->nowhere = (uint8_t)(setup->size_count + 1);
}

struct cache *cache_start(struct pool *pool, const struct cache_setup *setup)
{
	struct cache *cache = pool_alloc(pool, 1, sizeof(*cache));
	const struct cache_type *type = &setup->type;
	const size_t record_bytes =
		type->plain
			? sizeof(uint32_t)
			: sizeof(struct cache_block) + type->read_threshold + type->write_threshold;

	cache->setup = *setup;
	cache->block_shift = (unsigned)__builtin_ctzll(type->block_bytes);
	cache->sub_shift = (unsigned)__builtin_ctzll(type->sub_block_bytes);
	cache->sub_count = 1U << (cache->block_shift - cache->sub_shift);
	cache->row_bytes = type->plain ? 0 : MAX_OF(cache->sub_count, sizeof(uint32_t));
	cache->weight = 1;
	stretches_start(&cache->stretches);
	set_capacities(cache);
	stack_start(&cache->stacks[0], record_bytes);
	stack_start(&cache->stacks[1], record_bytes);
	pool_defer(pool, release, cache);

	/* A table that is rebuilt stands twice, and may be only 3/8 full. */
	const size_t block_cost = cache->stacks->map.stride * 16 / 3 + 1 + cache->row_bytes;

	cache->most_blocks = (size_t)MIN_OF(setup->memory_bytes / block_cost, STACK_MOST_BLOCKS);
	return cache;
}

static void drop_row(struct cache *cache, struct cache_block *block)
{
	if (!block->sub_blocks)
		return;
	memcpy(cache_row(cache, block->sub_blocks), &cache->free_row, sizeof(cache->free_row));
	cache->free_row = block->sub_blocks;
	block->sub_blocks = 0;
}

static void give_row(struct cache *cache, struct cache_block *block)
{
	if (cache->free_row) {
		block->sub_blocks = cache->free_row;
		memcpy(&cache->free_row, cache_row(cache, cache->free_row),
		       sizeof(cache->free_row));
	} else {
		if (cache->row_count == cache->row_room) {
			cache->row_room += cache->row_room / 2 + 1024;
			cache->rows = pool_or_end(
				reallocarray(cache->rows, cache->row_room, cache->row_bytes));
		}
		block->sub_blocks = ++cache->row_count;
	}
	memset(cache_row(cache, block->sub_blocks), cache->nowhere, cache->sub_count);
}

static bool stays_sampled(void *context, uint64_t key, void *record)
{
	struct cache *cache = context;
	const bool stays = block_is_sampled(key, cache->sample_shift);

	if (!stays && !cache->setup.type.plain)
		drop_row(cache, record);
	return stays;
}

/* SHARDS: depths among one block in 2^shift, times 2^shift, estimate the true ones. */
static bool make_room(struct cache *cache, struct error *err)
{
	if (cache->stacks[0].map.count + cache->stacks[1].map.count < cache->most_blocks)
		return true;
	if (!cache->setup.sample)
		return FAIL_INPUT(
			err,
			"the trace touches over %zu blocks, too many to follow exactly in "
			"this machine's memory; add --sample",
			cache->most_blocks);
	cache->sample_shift++;
	cache->weight *= 2;
	stack_thin(&cache->stacks[0], stays_sampled, cache);
	stack_thin(&cache->stacks[1], stays_sampled, cache);
	return true;
}

/* Adds to the sizes from one level up to, but not, another. */
static void tally_between(struct cache *cache, enum tally tally, uint8_t from, uint8_t to,
			  double amount)
{
	cache->tallies[tally][from] += amount;
	cache->tallies[tally][to] -= amount;
}

/* Returns the block's level before this. */
static uint8_t allocate(struct cache *cache, struct stack *stack, uint32_t *stamp)
{
	const uint32_t depth = stack_depth(stack, *stamp);
	const uint8_t level = cache_level(cache, depth);
	const uint32_t room = stack_touch(stack, stamp, depth);

	tally_between(cache, TALLY_RECYCLES, cache->lowest,
		      room == depth ? level : cache_level(cache, room), cache->weight);
	return level;
}

static void note_fill(struct cache *cache, enum request_op op, uint8_t from, uint8_t to,
		      double share, struct outcome *outcome)
{
	if (!outcome->spans)
		tally_between(cache, TALLY_READ_FILLS + op, from, to, share);
	else if (from < to)
		memset(outcome->filled + from, true, (size_t)(to - from));
}

static void visit_plain(struct cache *cache, struct stack *stack, const struct request *request,
			uint64_t key, struct outcome *outcome)
{
	const uint8_t level = allocate(cache, stack, map_find_or_add(&stack->map, key));

	cache->tallies[TALLY_BLOCK_HITS][level] += cache->weight;
	tally_between(cache, TALLY_READ_FILL_SECTORS + request->op, cache->lowest,
		      request->op == OP_READ ? level : cache->nowhere,
		      cache->weight * (double)(cache->setup.type.block_bytes >> 9));
	outcome->all = MAX_OF(outcome->all, level);
	outcome->any = MIN_OF(outcome->any, level);
}

static void raise_levels(uint8_t *levels, size_t count, uint8_t floor)
{
	size_t i = 0;

	/* In steps of a known length, which the compiler makes one instruction. */
	for (; i + 16 <= count; i += 16)
		for (size_t k = 0; k < 16; k++)
			levels[i + k] = MAX_OF(levels[i + k], floor);
	for (; i < count; i++)
		levels[i] = MAX_OF(levels[i], floor);
}

/* Allocates the block and counts the access. Returns where that reaches the threshold. */
static uint8_t count_access(struct cache *cache, struct stack *stack, struct cache_block *block,
			    enum request_op op)
{
	const struct cache_type *type = &cache->setup.type;
	const unsigned threshold = op == OP_READ ? type->read_threshold : type->write_threshold;
	uint8_t *counted = block->counted + (op == OP_READ ? 0 : type->read_threshold);
	const uint8_t level = allocate(cache, stack, &block->stamp);

	/* The sizes that had recycled the block start it afresh. */
	raise_levels(block->counted, type->read_threshold + type->write_threshold, level);
	if (block->sub_blocks)
		raise_levels(cache_row(cache, block->sub_blocks), cache->sub_count, level);
	memmove(counted + 1, counted, threshold - 1);
	counted[0] = cache->lowest;
	return counted[threshold - 1];
}

static void populate(struct cache *cache, uint8_t *levels, size_t count, enum request_op op,
		     uint8_t from, double share, struct outcome *outcome)
{
	const double sectors = cache->weight * (double)(cache->setup.type.sub_block_bytes >> 9);
	uint8_t to = from;

	for (size_t i = 0; i < count; i++) {
		if (levels[i] <= from)
			continue;
		tally_between(cache, TALLY_READ_FILL_SECTORS + op, from, levels[i], sectors);
		to = MAX_OF(to, levels[i]);
		levels[i] = from;
	}
	note_fill(cache, op, from, to, share, outcome);
}

static void visit_block(struct cache *cache, struct stack *stack, const struct request *request,
			uint64_t number, double share, struct outcome *outcome)
{
	const struct cache_type *type = &cache->setup.type;
	const uint64_t key = block_key(request->volume, number);
	const uint64_t start = number << cache->block_shift;
	const uint64_t end = MIN_OF(request->offset + request->bytes - start, type->block_bytes);
	const size_t first = (size_t)((MAX_OF(request->offset, start) - start) >> cache->sub_shift);
	const size_t count = (size_t)((end - 1) >> cache->sub_shift) + 1 - first;
	const bool allocates = !(request->flags & (REQUEST_FUA | REQUEST_DPO | REQUEST_STREAM)) &&
			       ((request->op == OP_READ && type->read_threshold) ||
				(request->op == OP_WRITE && type->write_threshold));
	struct cache_block *block =
		allocates ? map_find_or_add(&stack->map, key) : map_find(&stack->map, key);

	if (!block) {
		outcome->all = cache->nowhere;
		return;
	}

	const uint8_t from =
		allocates ? count_access(cache, stack, block, request->op) : cache->nowhere;

	if (from < cache->nowhere && !block->sub_blocks)
		give_row(cache, block);
	if (block->sub_blocks) {
		/* count_access has already taken the sizes that had recycled it out of its levels.
		 */
		const uint8_t held =
			allocates ? 0 : cache_level(cache, stack_depth(stack, block->stamp));
		uint8_t *levels = cache_row(cache, block->sub_blocks) + first;

		if (request->op != OP_READ || request->flags & REQUEST_FUA)
			memset(levels, cache->nowhere, count);
		for (size_t i = 0; i < count; i++) {
			const uint8_t level = MAX_OF(levels[i], held);

			outcome->all = MAX_OF(outcome->all, level);
			outcome->any = MIN_OF(outcome->any, level);
		}
		if (allocates)
			populate(cache, levels, count, request->op, from, share, outcome);
	} else {
		outcome->all = cache->nowhere;
	}
	if (request->flags & REQUEST_DPO) {
		stack_remove(stack, &block->stamp);
		drop_row(cache, block);
	}
}

static void tally_outcome(struct cache *cache, const struct request *request, double share,
			  struct outcome *outcome)
{
	if (cache->setup.type.plain)
		tally_between(cache, TALLY_READ_FILLS + request->op, cache->lowest,
			      request->op == OP_READ ? outcome->all : cache->nowhere, share);
	if (request->op == OP_READ) {
		const double sectors = share * request->bytes / SECTOR_BYTES;

		cache->tallies[TALLY_FULL_HITS][outcome->all] += share;
		cache->tallies[TALLY_FULL_SECTORS][outcome->all] += sectors;
		cache->tallies[TALLY_ANY_HITS][outcome->any] += share;
		cache->tallies[TALLY_ANY_SECTORS][outcome->any] += sectors;
	}
	for (uint8_t level = 0; outcome->spans && level < cache->nowhere; level++)
		if (outcome->filled[level])
			tally_between(cache, TALLY_READ_FILLS + request->op, level,
				      (uint8_t)(level + 1), share);
	outcome->all = 0;
	outcome->any = cache->nowhere;
}

static struct stack *stack_for(struct cache *cache, const struct request *request)
{
	return &cache->stacks[cache->setup.duplex & request->volume];
}

/* A sample cannot see whole requests, so each of its blocks stands for a share of one. */
static bool visit_request(struct cache *cache, const struct request *request, struct error *err)
{
	const bool plain = cache->setup.type.plain;
	const uint64_t first = request->offset >> cache->block_shift;
	const uint64_t last = (request->offset + request->bytes - 1) >> cache->block_shift;
	const bool sampled = cache->sample_shift;
	struct stack *stack = stack_for(cache, request);
	struct outcome outcome;

	outcome.all = 0;
	outcome.any = cache->nowhere;
	outcome.spans = last > first && !sampled && !plain;
	if (outcome.spans)
		memset(outcome.filled, false, sizeof(outcome.filled));
	cache->accesses += request->op <= OP_WRITE ? last - first + 1 : 0;
	for (uint64_t number = first; number <= last; number++) {
		const uint64_t key = block_key(request->volume, number);

		if (!make_room(cache, err))
			return false;
		if (!block_is_sampled(key, cache->sample_shift))
			continue;
		if (!sampled && number + LOOKAHEAD <= last)
			map_prefetch(&stack->map, key + LOOKAHEAD);

		const double share = sampled ? cache->weight / (double)(last - first + 1) : 1;

		if (plain)
			visit_plain(cache, stack, request, key, &outcome);
		else
			visit_block(cache, stack, request, number, share, &outcome);
		if (sampled)
			tally_outcome(cache, request, share, &outcome);
	}
	if (!sampled)
		tally_outcome(cache, request, 1, &outcome);
	return true;
}

static void prefetch(struct cache *cache, const struct request *request)
{
	const uint64_t key = block_key(request->volume, request->offset >> cache->block_shift);
	const uint32_t more = MIN_OF((request->bytes - 1) >> cache->block_shift, LOOKAHEAD - 1);

	for (uint32_t i = 0; i <= more; i++)
		if (block_is_sampled(key + i, cache->sample_shift))
			map_prefetch(&stack_for(cache, request)->map, key + i);
}

bool cache_take(void *context, const void *items, size_t count, struct error *err)
{
	struct cache *cache = context;
	const struct request *requests = items;
	const bool plain = cache->setup.type.plain;

	for (size_t i = 0; i < count; i++) {
		const struct request *request = &requests[i];
		const bool reads = request->op == OP_READ;

		if (i + LOOKAHEAD < count)
			prefetch(cache, request + LOOKAHEAD);
		if (!request->bytes || (plain && request->op > OP_WRITE))
			continue;
		if (!visit_request(cache, request, err))
			return false;
		cache->bytes[request->op] += request->bytes;
		cache->invalidates += !plain && (!reads || request->flags & REQUEST_FUA);
		if (stretches_count(&cache->stretches, request))
			cache_note_misses(cache, stretches_note(&cache->stretches));
	}
	return true;
}
