/* JSON values and files: the one place that prints and loads them. */
#include "formats/json.h"

#include <math.h>

#include "base/os/file.h"
#include "base/text.h"
#include "base/units.h"
#include "base/version.h"
#include "base/words.h"

#define LARGEST_DOCUMENT (256 * MIB)

static void release(void *value)
{
	json_decref(value);
}

json_t *json_owned(struct pool *pool, json_t *value)
{
	pool_defer(pool, release, value);
	return value;
}

json_t *json_from_text(const char *text)
{
	json_t *value = text ? json_string(text) : json_null();

	if (!value) {
		struct pool pool = { 0 };

		value = json_string(text_printable(&pool, text));
		pool_free(&pool);
	}
	return value;
}

json_t *json_from_real(double value)
{
	return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_from_strings(const struct strings *list)
{
	json_t *array = json_array();

	EACH(text, *list)
		json_array_append_new(array, json_from_text(*text));
	return array;
}

double json_to_real(const json_t *value)
{
	return json_is_number(value) ? json_number_value(value) : NAN;
}

static int add_to_buffer(const char *bytes, size_t length, void *buffer)
{
	buffer_add_bytes(buffer, bytes, length);
	return 0;
}

const char *json_print(struct pool *pool, const json_t *value)
{
	struct buffer text = { .pool = pool };

	json_dump_callback(value, add_to_buffer, &text, JSON_INDENT(2) | JSON_REAL_PRECISION(12));
	buffer_add(&text, "\n");
	return buffer_text(&text);
}

json_t *json_document(struct pool *pool, const struct document_kind *kind)
{
	return json_owned(pool, json_pack("{s:i, s:s, s:s}", "format", kind->format, "kind",
					  kind->kind, "written_by", "rigfit " RIGFIT_VERSION));
}

bool json_load_document(struct pool *pool, const char *path, const struct document_kind *kind,
			json_t **document, struct error *err)
{
	json_error_t syntax;
	char *text;

	if (!file_read_text(pool, path, LARGEST_DOCUMENT, &text, err))
		return false;
	*document = json_owned(pool, json_loads(text, JSON_REJECT_DUPLICATES, &syntax));
	if (!*document)
		return FAIL_AT(err, path, (unsigned)MAX_OF(syntax.line, 0), "not valid JSON: %s",
			       syntax.text);

	const char *found = json_string_value(json_object_get(*document, "kind"));
	const double format = json_to_real(json_object_get(*document, "format"));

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

bool json_save(const char *path, const json_t *value, struct error *err)
{
	struct pool pool = { 0 };
	const bool ok = file_write(path, json_print(&pool, value), err);

	pool_free(&pool);
	return ok;
}
