/* INI text as a list of sections, with line numbers. */
#include "formats/ini.h"

#include <ctype.h>
#include <string.h>

#include "base/words.h"

struct reader {
	struct pool *pool;
	const char *path;
	unsigned line;
	unsigned entries;
	struct ini_sections *sections;
	struct error *err;
};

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

/* A comment starts with "#" or ";" after a blank. */
static void cut_comment(char *text)
{
	for (; *text; text++)
		if (isspace((unsigned char)*text) && (text[1] == '#' || text[1] == ';'))
			text[1] = '\0';
}

static bool add_setting(struct reader *reader, char *value)
{
	struct ini_sections *sections = reader->sections;

	cut_comment(value);

	char *key = words_trim(strsep(&value, "=:"));

	if (!sections->count)
		return FAIL_AT(reader->err, reader->path, reader->line,
			       "\"%.60s\" stands before any [section]; a comment starts with \"#\"",
			       key);
	*APPEND(reader->pool, sections->items[sections->count - 1].settings) =
		(struct setting){ .key = words_lower(key),
				  .value = value ? words_trim(value) : NULL,
				  .line = reader->line };
	return true;
}

static bool take_line(struct reader *reader, char *line)
{
	if (strlen(line) > INI_LONGEST_LINE)
		return FAIL_AT(reader->err, reader->path, reader->line,
			       "the line is over the limit of %d bytes", INI_LONGEST_LINE);
	line = words_trim(line);
	if (strchr(";#", *line))
		return true;
	if (++reader->entries > INI_MOST_ENTRIES)
		return FAIL_AT(reader->err, reader->path, reader->line,
			       "over the limit of %d sections and keys", INI_MOST_ENTRIES);
	return *line == '[' ? start_section(reader, line) : add_setting(reader, line);
}

/* Not by inih, which as released cuts a line at 200 bytes and has no key without a value. */
bool ini_read(struct pool *pool, const char *path, const char *text, struct ini_sections *sections,
	      struct error *err)
{
	struct reader reader = {
		.pool = pool, .path = path, .line = 1, .sections = sections, .err = err
	};

	*sections = (struct ini_sections){ 0 };
	for (char *rest = pool_strdup(pool, text); rest; reader.line++)
		if (!take_line(&reader, strsep(&rest, "\n")))
			return false;
	return true;
}

const char *ini_unquote(struct pool *pool, const char *value)
{
	const char *closing = *value == '"' ? strchr(value + 1, '"') : NULL;

	return closing && !closing[1] ? pool_strndup(pool, value + 1, strlen(value) - 2) : value;
}
