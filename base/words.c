/* Comparing and tidying words. */
#include "base/words.h"

#include <inttypes.h>
#include <string.h>

#include "base/buffer.h"

#define BLANKS " \t\r\n\v\f"
#define LONGEST_SLUG 40

bool words_equal(const char *a, const char *b)
{
	return a && b ? strcmp(a, b) == 0 : a == b;
}

bool words_start_with(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool words_end_with(const char *text, const char *suffix)
{
	return strlen(text) >= strlen(suffix) &&
	       words_equal(text + strlen(text) - strlen(suffix), suffix);
}

char *words_trim(char *text)
{
	char *start = text + strspn(text, BLANKS);
	size_t length = strlen(start);

	while (length && strchr(BLANKS, start[length - 1]))
		start[--length] = '\0';
	return start;
}

char *words_lower(char *text)
{
	for (char *c = text; *c; c++)
		if (*c >= 'A' && *c <= 'Z')
			*c = (char)(*c - 'A' + 'a');
	return text;
}

const char *words_replace(struct pool *pool, const char *text, const char *old, const char *new)
{
	struct buffer out = { .pool = pool };

	for (const char *found; (found = strstr(text, old)); text = found + strlen(old)) {
		buffer_add_bytes(&out, text, (size_t)(found - text));
		buffer_add(&out, new);
	}
	buffer_add(&out, text);
	return buffer_text(&out);
}

int words_index(const char *const *table, const char *word)
{
	for (int i = 0; table[i]; i++)
		if (strcasecmp(table[i], word) == 0)
			return i;
	return -1;
}

const char *words_slug(struct pool *pool, const char *text)
{
	char *slug = pool_strndup(pool, text, LONGEST_SLUG);
	uint32_t hash = 2166136261U; /* FNV-1a */

	for (char *c = slug; *c; c++)
		if (!strchr("abcdefghijklmnopqrstuvwxyz0123456789", *c) && (*c != '-' || c == slug))
			*c = '_';
	if (*slug && words_equal(slug, text))
		return slug;
	for (const char *c = text; *c; c++)
		hash = (hash ^ (unsigned char)*c) * 16777619U;
	return pool_printf(pool, "%s_%08" PRIx32, slug, hash);
}

const char *words_count(struct pool *pool, size_t count, const char *noun)
{
	return pool_printf(pool, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}

const char *words_squeeze(struct pool *pool, const char *text)
{
	struct buffer squeezed = { .pool = pool };

	while (text && *(text += strspn(text, BLANKS))) {
		const size_t length = strcspn(text, BLANKS);

		buffer_add(&squeezed, squeezed.length ? " " : "");
		buffer_add_bytes(&squeezed, text, length);
		text += length;
	}
	return squeezed.length ? buffer_text(&squeezed) : NULL;
}

bool words_read_numbers(const char *text, double *numbers, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		while (*text == ' ')
			text++;
		if (*text < '0' || *text > '9')
			return false;
		for (numbers[i] = 0; *text >= '0' && *text <= '9'; text++)
			numbers[i] = numbers[i] * 10 + (*text - '0');
	}
	return true;
}
