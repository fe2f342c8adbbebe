/* INI text as a list of sections, with line numbers. */
#include "formats/ini.h"

#include <ini.h>
#include <string.h>

#include "base/words.h"

struct reader {
	struct pool *pool;
	const char *path;
	const char *rest;
	unsigned line;
	unsigned entries;
	struct ini_sections *sections;
	struct error *err;
	bool ok;
};

/* Headers are read here: inih cuts them at 50 bytes, and passes over a section with no keys. */
static bool start_section(struct reader *reader, char *header)
{
	char *end = strchr(header, ']');

	/* The name may hold brackets itself: the header ends where only a comment follows. */
	while (end && !strchr(";#", end[1 + strspn(end + 1, " \t")]))
		end = strchr(end + 1, ']');
	if (!end)
		return FAIL_AT(reader->err, reader->path, reader->line,
			       "a section header must end with \"]\"");
	*end = '\0';

	char *name = words_trim(pool_strdup(reader->pool, header + 1));
	char *kind = strsep(&name, " \t");

	*APPEND(reader->pool, *reader->sections) = (struct ini_section){
		.kind = words_lower(kind),
		.name = name ? words_trim(name) : "",
		.line = reader->line,
	};
	return true;
}

static bool take_line(struct reader *reader, char *line, size_t room)
{
	const size_t length = strcspn(reader->rest, "\n");

	reader->line++;
	if (length > INI_LONGEST_LINE || length + 2 > room)
		return FAIL_AT(reader->err, reader->path, reader->line,
			       "the line is over the limit of %d bytes", INI_LONGEST_LINE);
	memcpy(line, reader->rest, length);
	line[length] = '\0';
	reader->rest += length + (reader->rest[length] == '\n');

	char *start = line + strspn(line, " \t");

	if (!strchr(";#", *start) && ++reader->entries > INI_MOST_ENTRIES)
		return FAIL_AT(reader->err, reader->path, reader->line,
			       "over the limit of %d sections and keys", INI_MOST_ENTRIES);
	if (*start != '[')
		return true;

	const bool ok = start_section(reader, start);

	*line = '\0';
	return ok;
}

static char *next_line(char *line, int room, void *context)
{
	struct reader *reader = context;

	if (!reader->ok || !*reader->rest)
		return NULL;
	reader->ok = take_line(reader, line, (size_t)room);
	return reader->ok ? line : NULL;
}

static int add_setting(void *context, const char *section, const char *key, const char *value)
{
	struct reader *reader = context;
	struct ini_sections *sections = reader->sections;

	(void)section;
	if (!sections->count) {
		reader->ok = FAIL_AT(
			reader->err, reader->path, reader->line,
			"\"%.60s\" stands before any [section]; a comment starts with \"#\"", key);
		return 0;
	}
	*APPEND(reader->pool, sections->items[sections->count - 1].settings) = (struct setting){
		.key = words_lower(pool_strdup(reader->pool, key)),
		.value = value ? pool_strdup(reader->pool, value) : NULL,
		.line = reader->line,
	};
	return 1;
}

bool ini_read(struct pool *pool, const char *path, const char *text, struct ini_sections *sections,
	      struct error *err)
{
	static char comment_marks[] = ";#";
	struct reader reader = { .pool = pool,
				 .path = path,
				 .rest = text,
				 .sections = sections,
				 .err = err,
				 .ok = true };

	*sections = (struct ini_sections){ 0 };
	/* Debian's inih takes its settings from globals. */
	ini_max_line = INI_LONGEST_LINE + 3;
	ini_allow_multiline = false;
	ini_allow_no_value = true;
	ini_inline_comment_prefixes = comment_marks;

	const int bad_line = ini_parse_stream(next_line, &reader, add_setting, &reader);

	if (reader.ok && bad_line)
		return FAIL_AT(err, path, (unsigned)MAX_OF(bad_line, 0),
			       "expected \"key = value\"");
	return reader.ok;
}

const char *ini_unquote(struct pool *pool, const char *value)
{
	const char *closing = *value == '"' ? strchr(value + 1, '"') : NULL;

	return closing && !closing[1] ? pool_strndup(pool, value + 1, strlen(value) - 2) : value;
}
