/* fio's output where another tool has put it into the strings of its own JSON. */
#include "formats/fio_import/fio_quoted.h"

#include <string.h>

#include "base/words.h"
#include "formats/fio_import/fio_terse.h"
#include "formats/json.h"

struct scan {
	struct pool *pool;
	struct fio_quotes all;
	json_t *records; /* by key, the place of the quote that gathers its single lines */
	const char *key;
	bool in_list;
	size_t list; /* the place of the open list's quote, from 1 */
	unsigned line;
};

bool fio_quoted_has_report(const char *text)
{
	return strstr(text, "\"jobname\"") || strstr(text, "\"jobname\\") ||
	       strstr(text, ": (groupid=") || fio_terse_detect(text);
}

/* One that needs no other string beside it. */
static bool is_whole(const char *text)
{
	const char *newline = strchr(text, '\n');

	if (newline)
		return newline[1] && fio_quoted_has_report(text);
	return fio_terse_detect(text) || (strstr(text, "jobname") && strchr(text, '}'));
}

static size_t start_quote(struct scan *s)
{
	*APPEND(s->pool, s->all) = (struct fio_quote){ s->key, s->line, { .pool = s->pool } };
	return s->all.count;
}

static void add_value(struct scan *s, const char *value)
{
	size_t place = s->in_list ? s->list
				  : (size_t)json_integer_value(json_object_get(s->records, s->key));

	if (is_whole(value) && !(s->in_list && !strchr(value, '\n') && fio_terse_detect(value))) {
		place = start_quote(s);
	} else if (!place && s->in_list) {
		place = s->list = start_quote(s);
	} else if (!place) {
		place = start_quote(s);
		json_object_set_new(s->records, s->key, json_integer((json_int_t)place));
	}
	buffer_printf(&s->all.items[place - 1].text, "%s%s", value,
		      words_end_with(value, "\n") ? "" : "\n");
}

/* Returns what follows the string, or its line if it has no end. */
static const char *read_string(struct scan *s, const char *start)
{
	const char *end = start + 1;

	while (*end && *end != '"' && *end != '\n')
		end += *end == '\\' && end[1] && end[1] != '\n' ? 2 : 1;
	if (*end != '"')
		return end;
	end++;

	json_t *string = json_loadb(start, (size_t)(end - start), JSON_DECODE_ANY, NULL);

	if (string && end[strspn(end, " \t")] == ':') {
		s->key = pool_strdup(s->pool, json_string_value(string));
		s->in_list = false;
	} else if (string) {
		add_value(s, json_string_value(string));
	}
	json_decref(string);
	return end;
}

static bool may_have_quotes(const char *text)
{
	return strstr(text, "\"jobname\\") ||
	       (strchr(text, '"') && (strstr(text, ": (groupid=") || fio_terse_detect(text)));
}

struct fio_quotes fio_quoted_find(struct pool *pool, const char *text)
{
	struct scan s = { pool, .key = "", .line = 1 };
	struct fio_quotes found = { 0 };

	if (!may_have_quotes(text))
		return found;
	s.records = json_owned(pool, json_object());
	while (*text) {
		if (*text == '"') {
			text = read_string(&s, text);
			continue;
		}
		/* Brackets with a word between them are a log's prefix. */
		if (*text == '[' && strchr("\"\n", text[1 + strspn(text + 1, " \t")])) {
			s.in_list = true;
			s.list = 0;
		}
		s.line += *text++ == '\n';
	}
	EACH(quote, s.all)
		if (fio_quoted_has_report(buffer_text(&quote->text)))
			*APPEND(pool, found) = *quote;
	return found;
}
