/* Comparing, tidying and correcting words. */
#include "base/words.h"

#include <inttypes.h>
#include <string.h>

#include "base/buffer.h"

#define BLANKS " \t\r\n\v\f"
#define LONGEST_WORD 64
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

struct strings words_from_table(struct pool *pool, const char *const *table)
{
	struct strings list = { 0 };

	for (; *table; table++)
		*APPEND(pool, list) = *table;
	return list;
}

/* Edits from one word to the other; swapping two neighbours counts as one. */
static size_t distance(const char *a, const char *b)
{
	const size_t rows = strnlen(a, LONGEST_WORD);
	const size_t columns = strnlen(b, LONGEST_WORD);
	size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1];

	for (size_t i = 0; i <= rows; i++) {
		for (size_t j = 0; j <= columns; j++) {
			size_t best = i + j;

			if (i && j) {
				best = MIN_OF(cost[i - 1][j], cost[i][j - 1]) + 1;
				best = MIN_OF(best, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
			}
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				best = MIN_OF(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}
	return cost[rows][columns];
}

const char *words_suggest(struct pool *pool, const char *word, const struct strings *valid)
{
	const char *nearest = NULL;
	size_t limit = strlen(word) / 3 + 2;

	EACH(candidate, *valid) {
		const size_t edits = distance(word, *candidate);

		if (edits < limit && edits < strlen(word)) {
			limit = edits;
			nearest = *candidate;
		}
	}
	if (nearest)
		return pool_printf(pool, "did you mean \"%s\"?", nearest);
	return pool_printf(pool, "choose from: %s", strings_join(pool, valid, ", "));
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
	const struct strings words = strings_split(pool, text ? text : "", BLANKS);

	return words.count ? strings_join(pool, &words, " ") : NULL;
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
