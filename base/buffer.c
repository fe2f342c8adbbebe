/* A string that grows. */
#include "base/buffer.h"

#include <string.h>

void buffer_add_bytes(struct buffer *buffer, const char *bytes, size_t length)
{
	buffer->data = pool_reserve(buffer->pool, buffer->data, buffer->length,
				    buffer->length + length + 1);
	memcpy(buffer->data + buffer->length, bytes, length);
	buffer->length += length;
	buffer->data[buffer->length] = '\0';
}

void buffer_add(struct buffer *buffer, const char *text)
{
	buffer_add_bytes(buffer, text, strlen(text));
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
	struct pool scratch = { 0 };
	va_list args;

	va_start(args, format);
	buffer_add(buffer, pool_vprintf(&scratch, format, args));
	va_end(args);
	pool_free(&scratch);
}

const char *buffer_text(const struct buffer *buffer)
{
	return buffer->length ? buffer->data : "";
}
