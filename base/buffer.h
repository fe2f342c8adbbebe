/* A string that grows. */
#ifndef RIGFIT_BASE_BUFFER_H
#define RIGFIT_BASE_BUFFER_H

#include "base/pool.h"

/* Starts as { .pool = pool }. */
struct buffer {
	struct pool *pool;
	char *data;
	size_t length;
};

void buffer_add_bytes(struct buffer *buffer, const char *bytes, size_t length);
void buffer_add(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

/* Valid until the next addition. */
const char *buffer_text(const struct buffer *buffer);

#endif
