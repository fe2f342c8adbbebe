/* Memory with one owner: all that a pool hands out is freed with the pool. */
#include "base/pool.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct pool_block {
	struct pool_block *older;
	void (*release)(void *thing);
	void *thing;
	size_t bytes;
	max_align_t memory[];
};

__attribute__((weak)) void pool_exhausted(void)
{
	abort();
}

void *pool_or_end(void *memory)
{
	if (!memory)
		pool_exhausted();
	return memory;
}

void *pool_alloc(struct pool *pool, size_t count, size_t size)
{
	struct pool_block *block = NULL;
	size_t bytes;
	size_t whole;

	if (!__builtin_mul_overflow(count, size, &bytes) &&
	    !__builtin_add_overflow(bytes, sizeof(*block), &whole))
		block = calloc(1, whole);
	block = pool_or_end(block);
	block->bytes = bytes;
	block->older = pool->newest;
	pool->newest = block;
	return block->memory;
}

static size_t capacity(const void *memory)
{
	const void *block = (const char *)memory - offsetof(struct pool_block, memory);

	return ((const struct pool_block *)block)->bytes;
}

void *pool_reserve(struct pool *pool, void *memory, size_t used, size_t wanted)
{
	if (memory && capacity(memory) >= wanted)
		return memory;

	void *larger = pool_alloc(pool, 2, wanted);

	if (memory)
		memcpy(larger, memory, used);
	return larger;
}

void *pool_grow(struct pool *pool, void *items, size_t count, size_t size)
{
	char *grown = pool_reserve(pool, items, count * size, (count + 1) * size);

	memset(grown + count * size, 0, size);
	return grown;
}

char *pool_strndup(struct pool *pool, const char *text, size_t length)
{
	const size_t kept = strnlen(text, length);

	return memcpy(pool_alloc(pool, kept + 1, 1), text, kept);
}

char *pool_strdup(struct pool *pool, const char *text)
{
	return pool_strndup(pool, text, strlen(text));
}

char *pool_vprintf(struct pool *pool, const char *format, va_list args)
{
	char *text;

	if (vasprintf(&text, format, args) < 0)
		pool_exhausted();

	char *kept = pool_strdup(pool, text);

	free(text);
	return kept;
}

char *pool_printf(struct pool *pool, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = pool_vprintf(pool, format, args);
	va_end(args);
	return text;
}

void pool_defer(struct pool *pool, void (*release)(void *thing), void *thing)
{
	pool_alloc(pool, 0, 0);
	pool->newest->release = release;
	pool->newest->thing = thing;
}

void pool_free(struct pool *pool)
{
	while (pool->newest) {
		struct pool_block *block = pool->newest;

		pool->newest = block->older;
		if (block->release)
			block->release(block->thing);
		free(block);
	}
}

void *pool_copy(struct pool *pool, const void *bytes, size_t length)
{
	return length ? memcpy(pool_alloc(pool, length, 1), bytes, length) : NULL;
}
