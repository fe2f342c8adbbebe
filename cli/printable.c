/* Keeps control characters from the standard output, whichever command prints there. */
#include "cli/printable.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/macros.h"
#include "base/os/file.h"
#include "base/text.h"

#define WIDEST_CHARACTER 4

struct filter {
	bool is_json;
	size_t length;
	char text[BUFSIZ + 1];
	char clean[BUFSIZ * sizeof("\\u0000")];
};

/* Keeps back the last bytes if they may be part of a character. All output ends in a line end. */
static bool pass_on(struct filter *filter)
{
	char *end = filter->text + filter->length;
	const ptrdiff_t kept = end[-1] & 0x80 ? WIDEST_CHARACTER - 1 : 0;
	const char *at = filter->text;
	char *out = filter->clean;

	*end = '\0';
	while (end - at > kept) {
		const size_t length = text_printable_character(at);

		if (length) {
			out = mempcpy(out, at, length);
			at += length;
		} else if (filter->is_json) {
			/* Jansson leaves only DEL, and U+0080 to U+009F. */
			at += *at == '\xc2' && at + 1 < end;
			out += sprintf(out, "\\u%04x", (unsigned char)*at++);
		} else {
			*out++ = '?';
			at++;
		}
	}
	filter->length = (size_t)(end - at);
	memmove(filter->text, at, filter->length);
	return file_write_all(STDOUT_FILENO, filter->clean, (size_t)(out - filter->clean));
}

static ssize_t write_printable(void *context, const char *bytes, size_t length)
{
	struct filter *filter = context;

	for (size_t done = 0, part; done < length; done += part) {
		part = MIN_OF(length - done, BUFSIZ - filter->length);
		memcpy(filter->text + filter->length, bytes + done, part);
		filter->length += part;
		if (!pass_on(filter))
			return 0;
	}
	return (ssize_t)length;
}

void printable_take_stdout(bool is_json)
{
	/* The stream is flushed after main() returns, so this belongs to no pool. */
	static struct filter filter;

	filter.is_json = is_json;
	stdout = pool_or_end(
		fopencookie(&filter, "w", (cookie_io_functions_t){ .write = write_printable }));
	if (isatty(STDOUT_FILENO))
		setvbuf(stdout, NULL, _IOLBF, 0);
}
