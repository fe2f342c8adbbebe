/*
 * The LRU order of all blocks, as Mattson's stack: a cache of N blocks holds the top N. So one
 * pass gives the hits of every size.
 *
 * Each use gives a block a new stamp and kills its old one. Its depth is the number of live stamps
 * from its own upwards, which a tree of counts gives in a few steps.
 */
#ifndef RIGFIT_MODEL_CACHE_STACK_H
#define RIGFIT_MODEL_CACHE_STACK_H

#include "base/map.h"

#define STACK_LEVELS 7
#define STACK_FANOUT 16
#define STACK_MOST_BLOCKS (UINT32_C(1) << 28)
#define STACK_ABSENT UINT32_MAX

/* Each record of the map starts with its uint32_t stamp, which is 0 if it is not in the stack. */
struct stack {
	struct map map;
	uint32_t next;
	uint32_t limit;
	uint32_t live; /* with the holes */
	uint64_t *dead;
	unsigned levels;
	uint32_t *dead_above[STACK_LEVELS]; /* for each child, among its later siblings */
	uint32_t *holes;		    /* a heap of the stamps that removed blocks left */
	size_t hole_count;
	size_t hole_room;
};

void stack_start(struct stack *stack, size_t record_bytes);
void stack_free(struct stack *stack);

/* From 1, or STACK_ABSENT for a stamp of 0. */
uint32_t stack_depth(const struct stack *stack, uint32_t stamp);

/*
 * Moves a block of the given depth to the top. Returns the fewest blocks that a cache must have to
 * take it without an eviction.
 */
uint32_t stack_touch(struct stack *stack, uint32_t *stamp, uint32_t depth);

/* Frees its place in every cache that holds it, which brings no evicted block back. */
void stack_remove(struct stack *stack, uint32_t *stamp);

/* Forgets the blocks for which `keep` is false, and half of the holes. */
void stack_thin(struct stack *stack, bool (*keep)(void *context, uint64_t key, void *record),
		void *context);

#endif
