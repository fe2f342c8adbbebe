/* How a function below cli/ says why it failed. */
#ifndef RIGFIT_BASE_ERROR_H
#define RIGFIT_BASE_ERROR_H

#include <stdbool.h>

#include "base/macros.h"

enum error_kind {
	ERROR_FAILED, /* the machine or a program let us down */
	ERROR_INPUT,  /* the user can mend a file or a flag */
	ERROR_INTERRUPTED,
};

#define ERROR_MESSAGE_BYTES 8192

struct error {
	enum error_kind kind;
	char message[ERROR_MESSAGE_BYTES];
};

void error_set(struct error *err, enum error_kind kind, const char *format, ...) PRINTF_LIKE(3, 4);

/* Bad input, as "FILE:LINE: cause". Line 0 stands for the file as a whole. */
void error_set_at(struct error *err, const char *file, unsigned line, const char *format, ...)
	PRINTF_LIKE(4, 5);

/* Appends the text of errno. */
void error_set_errno(struct error *err, enum error_kind kind, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* Puts "context: " before the message. */
void error_prefix(struct error *err, const char *format, ...) PRINTF_LIKE(2, 3);

void error_append(struct error *err, const char *format, ...) PRINTF_LIKE(2, 3);

/* Each fills in the error and yields false: `return FAIL(err, ...)`. */
#define FAIL(err, ...) (error_set(err, ERROR_FAILED, __VA_ARGS__), false)
#define FAIL_INPUT(err, ...) (error_set(err, ERROR_INPUT, __VA_ARGS__), false)
#define FAIL_AT(err, ...) (error_set_at(err, __VA_ARGS__), false)
#define FAIL_ERRNO(err, ...) (error_set_errno(err, ERROR_FAILED, __VA_ARGS__), false)
#define FAIL_INPUT_ERRNO(err, ...) (error_set_errno(err, ERROR_INPUT, __VA_ARGS__), false)
#define FAIL_WITHIN(err, ...) (error_prefix(err, __VA_ARGS__), false)

#endif
