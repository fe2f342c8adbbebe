/* Turns a text file, however it was saved, into UTF-8 with "\n" line ends. */
#ifndef RIGFIT_BASE_TEXT_H
#define RIGFIT_BASE_TEXT_H

#include "base/buffer.h"
#include "base/error.h"

/*
 * Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and any line ends. No-break
 * spaces become spaces. Other code pages cannot be told apart, so they fail with the line.
 * `name` is for messages.
 */
bool text_decode(struct pool *pool, const char *name, const struct buffer *raw, char **text,
		 struct error *err);

/* iconv's name for the UTF-16 or UTF-32 that a file starts like, or NULL. */
const char *text_wide_encoding(const char *bytes, size_t length);

/* The bytes of the character at `text`; 0 if it is not UTF-8, or controls more than a tab or a
 * line. */
size_t text_printable_character(const char *text);

/* For what programs and the kernel say: bytes that are not printable UTF-8 become "?". */
const char *text_printable(struct pool *pool, const char *bytes);

#endif
