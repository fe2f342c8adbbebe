/* fio's output without what a log put before each of its lines. */
#include "formats/fio_import/fio_prefixes.h"

#include <ctype.h>
#include <string.h>

#include "base/buffer.h"
#include "base/words.h"
#include "formats/fio_import/fio_terse.h"
#include "formats/json.h"

#define BLANKS " \t"

/* Words that start a line of fio's, so that whatever stands before them is a prefix. */
static const struct landmark {
	const char *words;
	const char *sequel; /* stands later in the line */
	bool opens_run;
} landmarks[] = {
	{ "\"fio version\"", ":", true },
	{ "\"jobname\"", ":", false },
	{ "\"client_stats\"", ":", false },
	{ "Starting ", " process", true },
	{ "Starting ", " thread", true },
	{ "read: IOPS=", "BW=", false },
	{ "write: IOPS=", "BW=", false },
	{ "trim: IOPS=", "BW=", false },
	{ "mixed: IOPS=", "BW=", false },
	{ "read : io=", "runt=", false },
	{ "write: io=", "runt=", false },
	{ "IO depths", ">=64", false },
	{ "Run status group ", "(all jobs)", false },
};

/* A prefix varies in width, but not in its parts: so many of one mark, and then so many words. */
struct shape {
	char mark;
	size_t marks;
	size_t words;
};

struct line {
	char *text;
	const char *content; /* where fio's part starts, if a landmark shows it */
	bool opens_run;
	struct shape shape;
};

struct lines {
	struct line *items;
	size_t count;
};

static void drop_colours(char *text)
{
	char *kept = text;

	while (*text) {
		const size_t length =
			words_start_with(text, "\33[") ? 2 + strspn(text + 2, "0123456789;") : 0;

		if (length && isalpha((unsigned char)text[length]))
			text += length + 1;
		else
			*kept++ = *text++;
	}
	*kept = '\0';
}

static size_t trimmed(const char *text, size_t length)
{
	while (length && strchr(BLANKS, text[length - 1]))
		length--;
	return length;
}

/* Other programs say "Starting" too. */
static bool counts_jobs(const char *text, const char *sequel)
{
	const size_t digits = strspn(text, "0123456789");

	return digits && words_start_with(text + digits, sequel);
}

static void find_landmark(struct line *line)
{
	const char *at = fio_terse_find(line->text);

	line->opens_run = at != NULL;
	for (size_t i = 0; !at && i < COUNT_OF(landmarks); i++) {
		const struct landmark *landmark = landmarks + i;
		const bool is_start = *landmark->words == 'S';

		at = strstr(line->text, landmark->words);
		if (at && !(is_start ? counts_jobs(at + strlen(landmark->words), landmark->sequel)
				     : strstr(at, landmark->sequel) != NULL))
			at = NULL;
		line->opens_run = landmark->opens_run;
		/* fio's client puts "<host> " before this line, and not before its reports. */
		if (at && is_start && at - line->text > 2 && words_start_with(at - 2, "> ")) {
			const char *open = memrchr(line->text, '<', (size_t)(at - line->text));

			at = open ? open : at;
		}
	}

	const size_t length = at ? trimmed(line->text, (size_t)(at - line->text)) : 0;

	/* Inside JSON, or one of its strings, the words start no line. */
	if (at && !memchr(line->text, '"', length) &&
	    !(length && *at == '"' && strchr("{,", line->text[length - 1])))
		line->content = line->text + length;
}

static struct shape shape_of(const char *prefix, size_t length)
{
	struct shape shape = { 0 };
	size_t marked = 0;
	bool has_word = false;

	for (size_t i = 0; i < length; i++) {
		has_word = has_word || isalnum((unsigned char)prefix[i]);
		if (strchr("]|>", prefix[i]) ||
		    (i == length - 1 && (!has_word || strchr(":;,)#", prefix[i]))))
			marked = i + 1;
	}
	if (marked)
		shape.mark = prefix[marked - 1];
	for (size_t i = 0; i < length; i++) {
		shape.marks += i < marked && prefix[i] == shape.mark;
		shape.words += i >= marked && !strchr(BLANKS, prefix[i]) &&
			       (i == marked || strchr(BLANKS, prefix[i - 1]));
	}
	return shape;
}

/* The whole line, if it has no prefix of that shape. */
static const char *after_prefix(const char *line, const struct shape *shape)
{
	const char *rest = line;

	for (size_t i = 0; i < shape->marks; i++, rest++)
		if (!(rest = strchr(rest, shape->mark)))
			return line;
	for (size_t i = 0; i < shape->words && *rest; i++) {
		rest += strspn(rest, BLANKS);
		rest += strcspn(rest, BLANKS);
	}
	return rest;
}

static bool leads_up_to(const struct line *line, const struct line *landmark)
{
	return strstr(line->text, ": (g=") || strstr(line->text, ": (groupid=") ||
	       (line + 1 == landmark && landmark->opens_run && words_end_with(line->text, "{"));
}

/* Lines take the shape of the last landmark, but those that lead up to a report take its own. */
static void spread_shapes(const struct lines *lines)
{
	const struct line *last = NULL;
	struct line *pending = lines->items;

	EACH(line, *lines) {
		if (!line->content)
			continue;
		line->shape = shape_of(line->text, (size_t)(line->content - line->text));
		for (; pending < line; pending++)
			pending->shape = (!last || leads_up_to(pending, line) ? line : last)->shape;
		last = pending++;
	}
	for (; last && pending < lines->items + lines->count; pending++)
		pending->shape = last->shape;
}

/* Names start with a letter, and addresses have three dots; the rest tells the time. */
static const char *origin_of(struct pool *pool, const char *prefix, size_t length)
{
	static const char *const calendar[] = { "jan", "feb", "mar", "apr", "may", "jun",
						"jul", "aug", "sep", "oct", "nov", "dec",
						"mon", "tue", "wed", "thu", "fri", "sat",
						"sun", "am",  "pm",  NULL };
	const struct strings words =
		strings_split(pool, pool_strndup(pool, prefix, length), BLANKS "[]<>()|:");
	struct strings names = { 0 };

	EACH(word, words) {
		size_t dots = 0;

		for (const char *c = *word; *c; c++)
			dots += *c == '.';
		if (isalpha((unsigned char)**word) ? words_index(calendar, *word) < 0 : dots == 3)
			*APPEND(pool, names) = *word;
	}
	return strings_join(pool, &names, " ");
}

/* The place of each origin that has runs; empty unless they account for every landmark. */
static json_t *find_origins(struct pool *pool, const struct lines *lines)
{
	json_t *places = json_owned(pool, json_object());

	EACH(line, *lines) {
		if (!line->content)
			continue;

		struct pool scratch = { 0 };
		const char *origin =
			origin_of(&scratch, line->text, (size_t)(line->content - line->text));
		const bool is_new = !json_object_get(places, origin);
		const bool is_stray = !*origin || (is_new && !line->opens_run);

		if (is_new)
			json_object_set_new_nocheck(
				places, origin, json_integer((json_int_t)json_object_size(places)));
		pool_free(&scratch);
		if (is_stray) {
			json_object_clear(places);
			break;
		}
	}
	return places;
}

static struct fio_streams sort_lines(struct pool *pool, struct pool *work,
				     const struct lines *lines)
{
	json_t *places = find_origins(work, lines);
	const size_t count = MAX_OF(json_object_size(places), 1);
	struct buffer *texts = pool_alloc(work, count, sizeof(*texts));
	struct fio_streams streams = { pool_alloc(pool, count, sizeof(*streams.items)), count };
	const char *origin;
	json_t *place;

	for (size_t i = 0; i < count; i++)
		texts[i].pool = work;
	EACH(line, *lines) {
		struct pool scratch = { 0 };
		const char *rest =
			line->content ? line->content : after_prefix(line->text, &line->shape);

		place = count == 1
				? NULL
				: json_object_get(places, origin_of(&scratch, line->text,
								    (size_t)(rest - line->text)));
		if (count == 1 || place)
			buffer_printf(texts + json_integer_value(place), "%s\n",
				      rest + strspn(rest, BLANKS));
		pool_free(&scratch);
	}
	for (size_t i = 0; i < count; i++)
		streams.items[i].text = pool_strdup(pool, buffer_text(texts + i));
	json_object_foreach(places, origin, place)
		if (count > 1)
			streams.items[json_integer_value(place)].origin = pool_strdup(pool, origin);
	return streams;
}

struct fio_streams fio_prefixes_strip(struct pool *pool, const char *text)
{
	struct pool work = { 0 };
	struct fio_streams streams = { 0 };
	struct lines lines = { 0 };
	char *rest = pool_strdup(&work, text);
	bool is_wrapped = strstr(text, "\33[") != NULL;

	if (is_wrapped)
		drop_colours(rest);
	while (rest) {
		struct line *line = APPEND(&work, lines);

		line->text = strsep(&rest, "\n");
		find_landmark(line);
		is_wrapped = is_wrapped || (line->content && line->content != line->text);
	}
	if (is_wrapped) {
		spread_shapes(&lines);
		streams = sort_lines(pool, &work, &lines);
	} else {
		APPEND(pool, streams)->text = text;
	}
	pool_free(&work);
	return streams;
}
