/*
 * What the simulation of a cache and the reading of its figures share.
 *
 * A larger cache holds all that a smaller one does, and has counted at least as many reads of it.
 * So one number says where something holds: its level, the index of the smallest such size. The
 * level after the sizes is an unlimited cache, and `nowhere` comes after that.
 */
#ifndef RIGFIT_MODEL_CACHE_STATE_H
#define RIGFIT_MODEL_CACHE_STATE_H

#include "model/cache/figures.h"
#include "model/cache/stack.h"
#include "model/cache/stretches.h"
#include "model/trace/request.h"

#define CACHE_LEVELS (CACHE_MOST_SIZES + 2)

/* What is added at a level counts for all sizes from there up. */
enum tally {
	TALLY_BLOCK_HITS,
	TALLY_FULL_HITS,
	TALLY_FULL_SECTORS,
	TALLY_ANY_HITS,
	TALLY_ANY_SECTORS,
	TALLY_READ_FILLS,
	TALLY_WRITE_FILLS,
	TALLY_READ_FILL_SECTORS,
	TALLY_WRITE_FILL_SECTORS,
	TALLY_RECYCLES,
	TALLIES,
};

/* A plain LRU keeps the stamp alone. */
struct cache_block {
	uint32_t stamp;
	uint32_t sub_blocks; /* its row of levels, from 1; 0 while it has none */
	uint8_t counted[];   /* where it has had 1, 2... reads, and then writes */
};

struct cache {
	struct cache_setup setup;
	unsigned block_shift;
	unsigned sub_shift;
	unsigned sub_count;
	uint8_t lowest; /* the first size that holds a block at all */
	uint8_t nowhere;
	uint64_t capacities[2 * CACHE_MOST_SIZES]; /* in blocks, for each controller */
	uint8_t octaves[65];			   /* the level of each power of two */
	struct stack stacks[2];
	size_t most_blocks;
	unsigned sample_shift;
	double weight;

	uint8_t *rows;
	size_t row_bytes;
	uint32_t row_count;
	uint32_t row_room;
	uint32_t free_row;

	double tallies[TALLIES][CACHE_LEVELS];
	uint64_t bytes[OP_VERIFY + 1];
	uint64_t accesses;
	uint64_t invalidates;

	struct stretches stretches;
};

static inline uint8_t cache_level(const struct cache *cache, uint32_t depth)
{
	if (depth == STACK_ABSENT)
		return cache->nowhere;

	const uint64_t blocks = (uint64_t)depth << cache->sample_shift;
	unsigned level = cache->octaves[63 - __builtin_clzll(blocks)];

	/* An octave has two sizes, unless the user added some; these steps do not branch. */
	level += cache->capacities[level] < blocks;
	level += cache->capacities[level] < blocks;
	while (cache->capacities[level] < blocks)
		level++;
	return (uint8_t)level;
}

static inline uint8_t *cache_row(const struct cache *cache, uint32_t row)
{
	return cache->rows + (row - 1) * cache->row_bytes;
}

#endif
