/* How a function below cli/ says why it failed. */
#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

PRINTF_LIKE(2, 0) static void append(struct error *err, const char *format, va_list args)
{
	const size_t used = strlen(err->message);

	vsnprintf(err->message + used, sizeof(err->message) - used, format, args);
}

#define APPEND_ARGUMENTS(err, format)      \
	do {                               \
		va_list args;              \
		va_start(args, format);    \
		append(err, format, args); \
		va_end(args);              \
	} while (0)

static void begin(struct error *err, enum error_kind kind)
{
	err->kind = kind;
	err->message[0] = '\0';
}

void error_append(struct error *err, const char *format, ...)
{
	APPEND_ARGUMENTS(err, format);
}

void error_set(struct error *err, enum error_kind kind, const char *format, ...)
{
	begin(err, kind);
	APPEND_ARGUMENTS(err, format);
}

void error_set_at(struct error *err, const char *file, unsigned line, const char *format, ...)
{
	if (line)
		error_set(err, ERROR_INPUT, "%s:%u: ", file, line);
	else
		error_set(err, ERROR_INPUT, "%s: ", file);
	APPEND_ARGUMENTS(err, format);
}

void error_set_errno(struct error *err, enum error_kind kind, const char *format, ...)
{
	const int cause = errno;

	begin(err, kind);
	APPEND_ARGUMENTS(err, format);
	error_append(err, ": %s", strerror(cause));
}

void error_prefix(struct error *err, const char *format, ...)
{
	const struct error cause = *err;

	begin(err, cause.kind);
	APPEND_ARGUMENTS(err, format);
	error_append(err, ": %s", cause.message);
}
