/* Cuts a stream into lines, and a line into cells. */
#include "formats/lines/lines.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "base/units.h"
#include "base/words.h"

#define BUFFER_BYTES ((size_t)256 << 10)
#define WIDEST_CHARACTER 8
#define MOST_QUOTED 40

static size_t room_in(const struct lines *lines)
{
	return BUFFER_BYTES - (size_t)(lines->end - lines->buffer);
}

static bool read_more(struct lines *lines, struct error *err)
{
	size_t count;

	if (!source_read(lines->source, lines->end, room_in(lines), &count, err))
		return false;
	lines->end += count;
	lines->drained = !count;
	if (lines->drained && lines->end > lines->at && lines->end[-1] == '\x1a')
		lines->end--;
	return true;
}

bool lines_start(struct pool *pool, struct source *source, struct lines *lines, struct error *err)
{
	char *buffer = pool_alloc(pool, BUFFER_BYTES + 1, 1);
	struct error later;

	*lines = (struct lines){ source, buffer, buffer, buffer, .terminator = '\n' };
	/* Damage comes up again when the lines before it have been counted. */
	while (!lines->drained && room_in(lines) > BUFFER_BYTES / 2)
		if (!read_more(lines, lines->end == buffer ? err : &later)) {
			if (lines->end == buffer)
				return false;
			break;
		}
	while (!memcmp(lines->at, "\xef\xbb\xbf", 3))
		lines->at += 3;
	if (!memchr(buffer, '\n', (size_t)(lines->end - buffer)))
		lines->terminator = strchr(buffer, '\r') ? '\r' : '\n';
	return true;
}

bool lines_next(struct lines *lines, struct line *line, struct error *err)
{
	char *stop;

	lines->number++;
	while (!(stop = memchr(lines->at, lines->terminator, (size_t)(lines->end - lines->at))) &&
	       !lines->drained) {
		const size_t kept = (size_t)(lines->end - lines->at);

		lines->at = memmove(lines->buffer, lines->at, kept);
		lines->end = lines->at + kept;
		if (room_in(lines) < WIDEST_CHARACTER)
			return FAIL_INPUT(err, "the line does not end; the limit is %d bytes",
					  LONGEST_LINE);
		if (!read_more(lines, err))
			return false;
	}

	char *start = lines->at;

	line->text = stop || start < lines->end ? start : NULL;
	line->ended = stop;
	lines->at = stop ? stop + 1 : lines->end;
	for (stop = stop ? stop : lines->end; stop > start && stop[-1] == '\r';)
		stop--;
	*stop = '\0';
	line->length = (size_t)(stop - start);
	return true;
}

static bool is_digit(char c)
{
	return (unsigned char)(c - '0') < 10;
}

static const char *read_digits(const char *at, struct cell *cell)
{
	uint64_t number = 0;

	cell->text = at;
	for (; is_digit(*at); at++)
		number = number * 10 + (uint64_t)(*at - '0');
	cell->number = number;
	cell->length = (unsigned)(at - cell->text);
	cell->whole = cell->length && cell->length <= UNITS_MOST_DIGITS;
	return at;
}

/* The bytes of a blank, a no-break space, or the mark of a second file that was joined on. */
static unsigned blank_at(const char *at, char delimiter)
{
	if (*at == ' ' || (*at == '\t' && delimiter != '\t'))
		return 1;
	if (at[0] == '\xc2' && at[1] == '\xa0')
		return 2;
	return at[0] == '\xef' && at[1] == '\xbb' && at[2] == '\xbf' ? 3 : 0;
}

/* Any cell that is not bare digits. Returns where it ends. */
static const char *read_cell(const char *at, const char *end, char delimiter, struct cell *cell)
{
	for (unsigned blank; (blank = blank_at(at, delimiter));)
		at += blank;

	const char *closing = *at == '"' ? memchr(at + 1, '"', (size_t)(end - at - 1)) : NULL;
	const char *start = at + (closing != NULL);
	const char *stop = start;

	while (closing && closing[1] == '"' && strchr(closing + 2, '"'))
		closing = strchr(closing + 2, '"');
	if (closing) {
		stop = closing;
		at = closing + 1;
	}
	while (at < end && *at != delimiter) {
		const unsigned blank = blank_at(at, delimiter);

		if (blank && delimiter == ' ')
			break;
		at += blank ? blank : 1;
		stop = blank ? stop : at;
	}
	cell->whole = read_digits(start, cell) == stop && cell->whole;
	cell->length = (unsigned)(stop - start);

	uint64_t number;

	/* A single point or comma may be a decimal one. */
	if (!cell->whole && is_digit(*start) &&
	    units_read_grouped(start, cell->length, &number) >
		    (strchr(".,", start[strspn(start, "0123456789")]) != NULL)) {
		cell->whole = true;
		cell->number = number;
	}
	return at;
}

void cells_split(const struct line *line, char delimiter, struct cells *cells)
{
	const char *end = line->text + line->length;
	unsigned count = 0;

	cells->filled = 0;
	for (const char *at = line->text; at <= end && count < MOST_CELLS;) {
		struct cell *cell = &cells->items[count++];
		const char *stop = read_digits(at, cell);

		if (stop != end && (*stop != delimiter || stop == at))
			stop = read_cell(at, end, delimiter, cell);
		if (cell->length)
			cells->filled = count;
		at = stop + (stop == end || *stop == delimiter);
	}
	cells->count = delimiter == ' ' ? cells->filled : count;
}

bool cell_is(const struct cell *cell, const char *word)
{
	return strlen(word) == cell->length && !strncasecmp(cell->text, word, cell->length);
}

bool cell_starts_with(const struct cell *cell, const char *start)
{
	return strlen(start) <= cell->length && !memcmp(cell->text, start, strlen(start));
}

bool cell_ends_with(const struct cell *cell, char last)
{
	return cell->length && cell->text[cell->length - 1] == last;
}

bool cell_has_prefix(const struct cell *cell, unsigned at)
{
	return at && strchr(" \t:|]>", cell->text[at - 1]) &&
	       strcspn(cell->text, "0123456789:|]>") < at;
}

/* As a spreadsheet writes large numbers: 1.28166E+17. */
static bool read_scientific(const struct cell *cell, struct stamp *stamp)
{
	char text[MOST_QUOTED] = "";
	char *end;

	if (cell->length >= sizeof(text))
		return false;
	memcpy(text, cell->text, cell->length);
	if (strchr(text, ','))
		*strchr(text, ',') = '.';

	const double value = strtod(text, &end);

	if (end != text + cell->length || !(value < 1e19))
		return false;
	*stamp = (struct stamp){ (uint64_t)value, value - floor(value) };
	return true;
}

bool cell_stamp(const struct cell *cell, struct stamp *stamp)
{
	const char *end = cell->text + cell->length;
	struct cell part;

	*stamp = (struct stamp){ cell->number, 0 };
	if (cell->whole)
		return true;

	const char *at = read_digits(cell->text, &part);

	if (!part.whole)
		return false;
	if (at < end && (*at == '.' || *at == ',')) {
		double scale = 1;

		for (at++; at < end && is_digit(*at); at++) {
			if (scale < 1e15) {
				stamp->fraction = stamp->fraction * 10 + (*at - '0');
				scale *= 10;
			}
		}
		stamp->fraction /= scale;
	}
	return at == end || ((*at | ' ') == 'e' && read_scientific(cell, stamp));
}

bool cell_refuse(const struct cell *cell, const char *what, const char *cause, struct error *err)
{
	struct pool pool = { 0 };

	if (memchr(cell->text, 0, cell->length))
		return FAIL_INPUT(err, "the line holds a zero byte");
	error_set(err, ERROR_INPUT, "%s \"%s\"%s%s", what,
		  text_printable(&pool, pool_strndup(&pool, cell->text,
						     MIN_OF(cell->length, MOST_QUOTED))),
		  *cause ? " " : "", cause);
	pool_free(&pool);
	return false;
}

bool cell_number(const struct cell *cell, const char *what, uint64_t *number, struct error *err)
{
	struct cell part;

	*number = cell->number;
	if (cell->whole)
		return true;

	if (cell->length > 2 && !strncasecmp(cell->text, "0x", 2) &&
	    strspn(cell->text + 2, "0123456789abcdefABCDEF") == cell->length - 2) {
		errno = 0;
		*number = strtoull(cell->text, NULL, 16);
		return !errno || cell_refuse(cell, what, "is too large", err);
	}

	const char *rest = read_digits(cell->text, &part);

	/* A data frame writes 4096 as 4096.0. */
	if (part.whole && part.length + 2 == cell->length && strchr(".,", *rest) && rest[1] == '0')
		return true;
	/* Here "4.096" cannot have decimals, but "4.000" can. */
	if (units_read_grouped(cell->text, cell->length, number) && *number % 1000)
		return true;
	return cell_refuse(
		cell, what,
		part.length > UNITS_MOST_DIGITS ? "is too large" : "is not a whole number", err);
}

bool cells_are_remark(const struct cells *cells)
{
	const struct cell *first = cells->items;

	if (!cells->filled || first->whole || !first->length)
		return !cells->filled;
	/* A spreadsheet's errors, such as #N/A and #REF!, start as a comment does. */
	return *first->text == '#' &&
	       (cells->filled < 3 || first->length == 1 ||
		!(cell_is(first, "#N/A") || strchr("!?#", first->text[first->length - 1])));
}
