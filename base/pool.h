/* Memory with one owner: all that a pool hands out is freed with the pool. */
#ifndef RIGFIT_BASE_POOL_H
#define RIGFIT_BASE_POOL_H

#include <stdarg.h>
#include <stddef.h>

#include "base/macros.h"

struct pool_block;

/* Starts as { 0 }. */
struct pool {
	struct pool_block *newest;
};

#define NEVER_NULL __attribute__((returns_nonnull))

/*
 * Zeroed memory. Input sizes are limited before they get here, so running out of memory is not a
 * case that callers handle: it ends the program.
 */
void *pool_alloc(struct pool *pool, size_t count, size_t size) NEVER_NULL;

/* How. It aborts, unless the program defines it too. */
_Noreturn void pool_exhausted(void);

/* The same end, for the few large tables that manage their own memory. */
void *pool_or_end(void *memory) NEVER_NULL;

/* Room for `wanted` bytes, keeping the first `used`. `memory` is NULL or from a pool. */
void *pool_reserve(struct pool *pool, void *memory, size_t used, size_t wanted) NEVER_NULL;

/* Room for one more item, zeroed, after `count` of them. */
void *pool_grow(struct pool *pool, void *items, size_t count, size_t size) NEVER_NULL;

char *pool_strdup(struct pool *pool, const char *text) NEVER_NULL;
char *pool_strndup(struct pool *pool, const char *text, size_t length) NEVER_NULL;
char *pool_printf(struct pool *pool, const char *format, ...) PRINTF_LIKE(2, 3) NEVER_NULL;
char *pool_vprintf(struct pool *pool, const char *format, va_list args)
	PRINTF_LIKE(2, 0) NEVER_NULL;

/* NULL for no bytes. */
void *pool_copy(struct pool *pool, const void *bytes, size_t length);

/* Has release(thing) called when the pool is freed, newest first. */
void pool_defer(struct pool *pool, void (*release)(void *thing), void *thing);

/* Leaves the pool empty and usable. */
void pool_free(struct pool *pool);

/* Adds a zeroed item to a list and yields its address. Earlier addresses go stale. */
#define APPEND(pool, list)                                                                  \
	((list).items = pool_grow(pool, (list).items, (list).count, sizeof(*(list).items)), \
	 &(list).items[(list).count++])

/* Gives a list that was copied as a struct items of its own. */
#define COPY_LIST(pool, list) \
	((list).items = pool_copy(pool, (list).items, (list).count * sizeof(*(list).items)))

#endif
