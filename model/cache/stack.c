/* The LRU order of all blocks, as Mattson's stack. */
#include "model/cache/stack.h"

#include <stdlib.h>

#include "base/pool.h"

#define FEWEST_STAMPS 4096U
#define STAMPS_PER_BLOCK 4

static void free_counts(struct stack *stack)
{
	free(stack->dead);
	for (unsigned level = 0; level < stack->levels; level++)
		free(stack->dead_above[level]);
}

/* The live stamps are 1 to `live`. */
static void start_counts(struct stack *stack)
{
	stack->next = stack->live + 1;
	stack->limit =
		(uint32_t)MAX_OF(MAX_OF(STAMPS_PER_BLOCK * (size_t)stack->live, FEWEST_STAMPS),
				 stack->live + stack->map.capacity);

	size_t children = stack->limit / 64 + 1;

	stack->dead = pool_or_end(calloc(children, sizeof(uint64_t)));
	for (stack->levels = 0; children > 1; stack->levels++) {
		children = (children + STACK_FANOUT - 1) / STACK_FANOUT;
		stack->dead_above[stack->levels] =
			pool_or_end(calloc(children * STACK_FANOUT, sizeof(uint32_t)));
	}
}

void stack_start(struct stack *stack, size_t record_bytes)
{
	*stack = (struct stack){ 0 };
	map_start(&stack->map, record_bytes);
	start_counts(stack);
}

void stack_free(struct stack *stack)
{
	map_free(&stack->map);
	free_counts(stack);
	free(stack->holes);
}

uint32_t stack_depth(const struct stack *stack, uint32_t stamp)
{
	if (!stamp)
		return STACK_ABSENT;

	uint32_t child = stamp / 64;
	uint32_t dead = (uint32_t)__builtin_popcountll(stack->dead[child] >> stamp % 64);

	for (unsigned level = 0; level < stack->levels; level++, child /= STACK_FANOUT)
		dead += stack->dead_above[level][child];
	return stack->next - stamp - dead;
}

static void kill_stamp(struct stack *stack, uint32_t stamp)
{
	/* A window on this has a 1 for each earlier sibling. */
	static const uint32_t ones[2 * STACK_FANOUT] = { 1, 1, 1, 1, 1, 1, 1, 1,
							 1, 1, 1, 1, 1, 1, 1, 1 };
	uint32_t child = stamp / 64;

	stack->live--;
	stack->dead[child] |= UINT64_C(1) << stamp % 64;
	for (unsigned level = 0; level < stack->levels; level++, child /= STACK_FANOUT) {
		uint32_t *restrict siblings =
			stack->dead_above[level] + (child - child % STACK_FANOUT);
		const uint32_t *restrict earlier = ones + (STACK_FANOUT - child % STACK_FANOUT);

		for (size_t i = 0; i < STACK_FANOUT; i++)
			siblings[i] += earlier[i];
	}
}

static void renumber(struct stack *stack)
{
	size_t cursor = 0;
	uint64_t key;

	for (uint32_t *stamp; (stamp = map_next(&stack->map, &cursor, &key));)
		if (*stamp)
			*stamp = stack->live + 1 - stack_depth(stack, *stamp);
	for (size_t i = 0; i < stack->hole_count; i++)
		stack->holes[i] = stack->live + 1 - stack_depth(stack, stack->holes[i]);
	free_counts(stack);
	start_counts(stack);
}

static void push_hole(struct stack *stack, uint32_t stamp)
{
	size_t at = stack->hole_count++;

	if (at == stack->hole_room) {
		stack->hole_room = 2 * at + 64;
		stack->holes =
			pool_or_end(reallocarray(stack->holes, stack->hole_room, sizeof(stamp)));
	}
	for (; at && stack->holes[(at - 1) / 2] < stamp; at = (at - 1) / 2)
		stack->holes[at] = stack->holes[(at - 1) / 2];
	stack->holes[at] = stamp;
}

static void pop_hole(struct stack *stack)
{
	uint32_t *holes = stack->holes;
	const uint32_t last = holes[--stack->hole_count];
	size_t at = 0;

	for (size_t child; (child = 2 * at + 1) < stack->hole_count; at = child) {
		child += child + 1 < stack->hole_count && holes[child + 1] > holes[child];
		if (holes[child] < last)
			break;
		holes[at] = holes[child];
	}
	holes[at] = last;
}

void stack_remove(struct stack *stack, uint32_t *stamp)
{
	if (*stamp)
		push_hole(stack, *stamp);
	*stamp = 0;
}

uint32_t stack_touch(struct stack *stack, uint32_t *stamp, uint32_t depth)
{
	/* Caches that lack the block fill the hole. Those that hold it stay a block short. */
	if (stack->hole_count && stack->holes[0] > *stamp) {
		depth = stack_depth(stack, stack->holes[0]);
		kill_stamp(stack, stack->holes[0]);
		pop_hole(stack);
		stack_remove(stack, stamp);
	} else if (*stamp) {
		kill_stamp(stack, *stamp);
	} else {
		depth = stack->live + 1;
	}
	if (stack->next == stack->limit) {
		*stamp = 0;
		renumber(stack);
	}
	stack->live++;
	*stamp = stack->next++;
	return depth;
}

struct thinning {
	struct stack *stack;
	bool (*keep)(void *context, uint64_t key, void *record);
	void *context;
};

static bool keep_or_kill(void *context, uint64_t key, void *record)
{
	const struct thinning *thinning = context;
	const uint32_t stamp = *(const uint32_t *)record;
	const bool kept = thinning->keep(thinning->context, key, record);

	if (!kept && stamp)
		kill_stamp(thinning->stack, stamp);
	return kept;
}

void stack_thin(struct stack *stack, bool (*keep)(void *context, uint64_t key, void *record),
		void *context)
{
	const size_t holes = stack->hole_count;

	map_filter(&stack->map, keep_or_kill, &(struct thinning){ stack, keep, context });
	stack->hole_count = 0;
	for (size_t i = 0; i < holes; i++) {
		if (i % 2)
			kill_stamp(stack, stack->holes[i]);
		else
			push_hole(stack, stack->holes[i]);
	}
}
