/* A stored JSON file: its header, its size, and the one list in it that may be very long. */
#include "formats/document.h"

#include <string.h>

#include "base/os/draft.h"
#include "base/os/file.h"
#include "base/units.h"
#include "base/version.h"
#include "base/words.h"

#define LARGEST_DOCUMENT (256 * MIB)
#define CHUNK_BYTES (256 * KIB)
/* Nobody reads a longer list by eye, so its items get a line each, which saves a third. */
#define MOST_INDENTED_ITEMS 1000
#define BLANKS " \t\n"

struct document document_start(struct pool *pool, const struct document_kind *kind)
{
	return (struct document){
		kind, .root = json_owned(pool, json_pack("{s:i, s:s, s:s}", "format", kind->format,
							 "kind", kind->kind, "written_by",
							 "rigfit " RIGFIT_VERSION))
	};
}

struct emitter {
	json_dump_callback_t sink;
	void *context;
	const char *margin;
};

static bool emit_text(const struct emitter *emitter, const char *text)
{
	return emitter->sink(text, strlen(text), emitter->context) == 0;
}

/* Jansson hands over each line end by itself, and none is raw within a string. */
static int add_margin(const char *bytes, size_t length, void *context)
{
	const struct emitter *emitter = context;

	if (emitter->sink(bytes, length, emitter->context) != 0)
		return -1;
	return length && bytes[length - 1] == '\n' && !emit_text(emitter, emitter->margin) ? -1 : 0;
}

static bool emit_value(struct emitter emitter, const char *margin, const json_t *value,
		       size_t flags)
{
	emitter.margin = margin;
	return json_dump_callback(value, add_margin, &emitter, flags | JSON_ENCODE_ANY) == 0;
}

static bool emit_items(const struct emitter *emitter, const struct document *document)
{
	const size_t flags =
		document->count > MOST_INDENTED_ITEMS ? JSON_COMPACT | JSON_DIGITS : JSON_STYLE;
	bool ok = true;

	for (size_t i = 0; ok && i < document->count; i++) {
		json_t *item = document->item(document->context, i);

		ok = emit_text(emitter, i ? ",\n    " : "[\n    ") &&
		     emit_value(*emitter, "    ", item, flags);
		json_decref(item);
	}
	return ok && emit_text(emitter, "\n  ]");
}

bool document_emit(const struct document *document, json_dump_callback_t sink, void *context)
{
	const struct emitter emitter = { sink, context, "" };
	const char *before = "{\n  \"";
	const char *key;
	json_t *value;

	json_object_foreach(document->root, key, value) {
		if (!emit_text(&emitter, before) || !emit_text(&emitter, key) ||
		    !emit_text(&emitter, "\": ") ||
		    !(document->count && words_equal(key, document->kind->long_key)
			      ? emit_items(&emitter, document)
			      : emit_value(emitter, "  ", value, JSON_STYLE)))
			return false;
		before = ",\n  \"";
	}
	return emit_text(&emitter, "\n}\n");
}

struct saver {
	const char *path;
	struct draft *draft;
	struct buffer chunk;
	uint64_t written_bytes;
	struct error *err;
};

static bool flush(struct saver *saver)
{
	const uint64_t offset = saver->written_bytes;
	const size_t length = saver->chunk.length;

	saver->written_bytes += length;
	saver->chunk.length = 0;
	if (saver->written_bytes > LARGEST_DOCUMENT)
		return FAIL_AT(saver->err, saver->path, 0,
			       "would be over the limit of %s for such a file, so it is unchanged",
			       units_bytes(saver->chunk.pool, (double)LARGEST_DOCUMENT));
	return draft_write(saver->draft, offset, saver->chunk.data, length, saver->err);
}

static int save_bytes(const char *bytes, size_t length, void *context)
{
	struct saver *saver = context;

	buffer_add_bytes(&saver->chunk, bytes, length);
	return saver->chunk.length < CHUNK_BYTES || flush(saver) ? 0 : -1;
}

bool document_save(const char *path, const struct document *document, struct error *err)
{
	struct pool pool = { 0 };
	struct saver saver = { path, .chunk.pool = &pool, .err = err };

	draft_clear(path);

	const bool ok = draft_open(&pool, path, &saver.draft, err) &&
			document_emit(document, save_bytes, &saver) && flush(&saver) &&
			drafts_commit(&pool, &saver.draft, 1, err);

	pool_free(&pool);
	return ok;
}

static const char *past_blanks(const char *text)
{
	return text + strspn(text, BLANKS);
}

/* Past the bracket or string at `at`, which moves `depth`; or else at the text's end. */
static const char *past_token(const char *at, long *depth)
{
	if (*at != '"') {
		*depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
		return at + (*at != '\0');
	}
	for (at++; *(at += strcspn(at, "\"\\")) == '\\';)
		at += at[1] ? 2 : 1;
	return at + (*at != '\0');
}

static const char *next_token(const char *at)
{
	return at + strcspn(at, "\"[]{}");
}

/* Just inside the list under that key of the outermost object; NULL if there is none. */
static const char *find_list(const char *text, const char *key)
{
	long depth = 0;

	for (const char *at = next_token(text); key && *at;) {
		const char *end = past_token(at, &depth);
		const char *colon = past_blanks(end);

		if (depth == 1 && (size_t)(end - at) == strlen(key) + 2 &&
		    words_start_with(at + 1, key) && *colon == ':' &&
		    *past_blanks(colon + 1) == '[')
			return past_blanks(colon + 1) + 1;
		at = next_token(end);
	}
	return NULL;
}

/* The bracket that closes the list; NULL if none does. */
static const char *find_list_end(const char *inside)
{
	long depth = 1;

	for (const char *at = next_token(inside); *at;) {
		const char *end = past_token(at, &depth);

		if (!depth)
			return at;
		at = next_token(end);
	}
	return NULL;
}

static unsigned count_lines(const char *from, const char *to)
{
	unsigned lines = 0;

	for (; from < to; from++)
		lines += *from == '\n';
	return lines;
}

static bool fail_syntax(const struct document_reader *reader, unsigned lines_before,
			const json_error_t *syntax, struct error *err)
{
	return FAIL_AT(err, reader->path, lines_before + (unsigned)MAX_OF(syntax->line, 0),
		       "not valid JSON: %s", syntax->text);
}

/* Feeds Jansson up to the text's end without measuring it first. It stops at the value's end. */
static size_t feed(void *bytes, size_t room, void *context)
{
	const char **next = context;
	const size_t length = strnlen(*next, room);

	memcpy(bytes, *next, length);
	*next += length;
	return length;
}

bool document_read_item(struct document_reader *reader, json_t **item, struct error *err)
{
	const char *start = reader->next;
	const char *fed = start;
	json_error_t syntax;

	*item = json_load_callback(
		feed, &fed, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK,
		&syntax);
	if (!*item)
		return fail_syntax(reader, count_lines(reader->text, start), &syntax, err);

	const char *after = past_blanks(start + syntax.position);

	reader->next = *after == ',' ? after + 1 : NULL;
	if (*after == ',' || *after == ']')
		return true;
	json_decref(*item);
	return FAIL_AT(err, reader->path, count_lines(reader->text, after) + 1,
		       "not valid JSON: ']' expected%s", *after ? "" : " near end of file");
}

/* A mistake within the list can hide its end, and then comes first. */
static bool check_items(struct document_reader *reader, struct error *err)
{
	for (json_t *item; reader->next; json_decref(item))
		if (!document_read_item(reader, &item, err))
			return false;
	return true;
}

static bool parse_root(struct pool *pool, const char *long_key, struct document_reader *reader,
		       struct error *err)
{
	const char *inside = find_list(reader->text, long_key);
	const char *end = inside ? find_list_end(inside) : NULL;
	const char *rest = reader->text;
	json_error_t syntax;

	if (inside) {
		rest = pool_printf(pool, "%.*s%s", (int)(inside - rest), rest, end ? end : "");
		reader->next = past_blanks(inside) == end ? NULL : inside;
	}
	reader->root = json_owned(pool, json_loads(rest, JSON_REJECT_DUPLICATES, &syntax));
	if (reader->root)
		return true;
	if (!inside || syntax.position < inside - reader->text)
		return fail_syntax(reader, 0, &syntax, err);
	return check_items(reader, err) &&
	       fail_syntax(reader, end ? count_lines(inside, end) : 0, &syntax, err);
}

bool document_load(struct pool *pool, const char *path, const struct document_kind *kind,
		   struct document_reader *reader, struct error *err)
{
	char *text;

	if (!file_read_text(pool, path, LARGEST_DOCUMENT, &text, err))
		return false;
	*reader = (struct document_reader){ path, .text = text };
	if (!parse_root(pool, kind->long_key, reader, err))
		return false;

	const char *found = json_string_value(json_object_get(reader->root, "kind"));
	const double format = json_to_real(json_object_get(reader->root, "format"));

	if (format > kind->format)
		return FAIL_AT(err, path, 0,
			       "has format %g, from a newer rigfit; rigfit " RIGFIT_VERSION
			       " reads up to format %d. Upgrade rigfit to open it",
			       format, kind->format);
	if (found && !words_equal(found, kind->kind))
		return FAIL_AT(err, path, 0, "is a rigfit %s file, but a %s file is needed here",
			       found, kind->kind);
	if (!found || !(format >= 1))
		return FAIL_AT(err, path, 0,
			       "is not a rigfit %s file: it lacks \"format\" or \"kind\"",
			       kind->kind);
	return true;
}
