/* Cuts CSV into cells and rows. */
#include "formats/csv/split.h"

#include <string.h>

#ifdef HAVE_CSV
#include <csv.h>

static int is_space(unsigned char c)
{
	return c == ' ';
}

bool csv_split(struct pool *pool, const char *text, struct csv_sink *sink)
{
	struct csv_parser parser;
	bool ok = csv_init(&parser, CSV_STRICT_FINI | CSV_STRICT) == 0;

	(void)pool;
	csv_set_delim(&parser, (unsigned char)sink->delimiter);
	csv_set_space_func(&parser, is_space);
	for (sink->line--; ok && *text && !sink->is_full;) {
		const size_t length = strcspn(text, "\n") + (strchr(text, '\n') != NULL);

		sink->line++;
		ok = csv_parse(&parser, text, length, sink->cell, sink->row, sink->context) ==
		     length;
		text += length;
	}
	ok = ok && csv_fini(&parser, sink->cell, sink->row, sink->context) == 0;
	csv_free(&parser);
	return ok;
}
#else
/* Unquotes the cell in place. Returns what follows its closing quote; NULL if there is none. */
static char *take_quoted(char *cell, size_t *length, struct csv_sink *sink)
{
	for (char *at = cell + 1; *at; at++) {
		if (*at == '"' && *++at != '"')
			return at + strspn(at, " ");
		sink->line += *at == '\n' && at[1];
		cell[(*length)++] = *at;
	}
	return NULL;
}

bool csv_split(struct pool *pool, const char *text, struct csv_sink *sink)
{
	const char stops[] = { sink->delimiter, '\n', '"', '\0' };

	for (char *cell = pool_strdup(pool, text); !sink->is_full;) {
		cell += strspn(cell, " ");

		size_t length = strcspn(cell, stops);
		char *end = *cell == '"' ? take_quoted(cell, &length, sink) : cell + length;

		if (!end || (*end && *end != sink->delimiter && *end != '\n'))
			return false;
		sink->cell(cell, length, sink->context);
		if (*end != sink->delimiter)
			sink->row(*end, sink->context);
		if (!*end || (*end == '\n' && !end[1]))
			break;
		sink->line += *end == '\n';
		cell = end + 1;
	}
	return true;
}
#endif
