/* Lists of strings, of numbers and of key = value settings. */
#include "base/lists.h"

#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/words.h"

void strings_add(struct pool *pool, struct strings *list, const char *text)
{
	*APPEND(pool, *list) = pool_strdup(pool, text);
}

void strings_addf(struct pool *pool, struct strings *list, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	*APPEND(pool, *list) = pool_vprintf(pool, format, args);
	va_end(args);
}

bool strings_contain(const struct strings *list, const char *text)
{
	EACH(item, *list)
		if (words_equal(*item, text))
			return true;
	return false;
}

bool strings_add_once(struct pool *pool, struct strings *list, const char *text)
{
	if (strings_contain(list, text))
		return false;
	strings_add(pool, list, text);
	return true;
}

const char *strings_join(struct pool *pool, const struct strings *list, const char *separator)
{
	struct buffer joined = { .pool = pool };

	EACH(item, *list)
		buffer_printf(&joined, "%s%s", item == list->items ? "" : separator, *item);
	return buffer_text(&joined);
}

struct strings strings_split(struct pool *pool, const char *text, const char *separators)
{
	struct strings pieces = { 0 };
	char *rest = pool_strdup(pool, text);

	while (rest) {
		const char *piece = words_trim(strsep(&rest, separators));

		if (*piece)
			*APPEND(pool, pieces) = piece;
	}
	return pieces;
}

struct strings strings_from_table(struct pool *pool, const char *const *table)
{
	struct strings list = { 0 };

	for (; *table; table++)
		*APPEND(pool, list) = *table;
	return list;
}

bool counts_contain(const struct counts *list, unsigned value)
{
	EACH(item, *list)
		if (*item == value)
			return true;
	return false;
}

const struct setting *settings_find(const struct settings *list, const char *key)
{
	EACH(setting, *list)
		if (words_equal(setting->key, key))
			return setting;
	return NULL;
}

const char *settings_get(const struct settings *list, const char *key, const char *fallback)
{
	const struct setting *setting = settings_find(list, key);

	return setting ? setting->value : fallback;
}

struct setting *settings_set(struct pool *pool, struct settings *list, const char *key,
			     const char *value)
{
	const struct setting *old = settings_find(list, key);
	struct setting *setting = old ? &list->items[old - list->items] : APPEND(pool, *list);

	setting->key = pool_strdup(pool, key);
	setting->value = pool_strdup(pool, value);
	return setting;
}

static int compare_naturally(const void *a, const void *b)
{
	return strverscmp(*(const char *const *)a, *(const char *const *)b);
}

void strings_sort(struct strings *list)
{
	if (list->count)
		qsort(list->items, list->count, sizeof(*list->items), compare_naturally);
}

bool settings_equal(const struct settings *a, const struct settings *b)
{
	EACH(setting, *a)
		if (!words_equal(settings_get(b, setting->key, NULL), setting->value))
			return false;
	return a->count == b->count;
}
