/* JSON values and files: the one place that prints and loads them. */
#ifndef RIGFIT_FORMATS_JSON_H
#define RIGFIT_FORMATS_JSON_H

#include <jansson.h>

#include "base/error.h"
#include "base/lists.h"

#if JANSSON_VERSION_HEX < 0x020d00
static inline int json_object_update_new(json_t *object, json_t *other)
{
	const int result = json_object_update(object, other);

	json_decref(other);
	return result;
}
#endif

/* Gives the reference to the pool. */
json_t *json_owned(struct pool *pool, json_t *value);

/* NULL and NaN become null. Bytes that are not UTF-8 become "?". */
json_t *json_from_text(const char *text);
json_t *json_from_real(double value);
json_t *json_from_strings(const struct strings *list);

/* NaN unless it is a number. */
double json_to_real(const json_t *value);

/* Indented, with a final newline. */
const char *json_print(struct pool *pool, const json_t *value);

/* A kind of file, such as "profile", and the newest format of it that this release knows. */
struct document_kind {
	const char *kind;
	int format;
};

/* An object with the header that every stored file starts with. The pool owns it. */
json_t *json_document(struct pool *pool, const struct document_kind *kind);

/* Refuses another kind of file, and a format newer than this release knows. */
bool json_load_document(struct pool *pool, const char *path, const struct document_kind *kind,
			json_t **document, struct error *err);

/* Atomic. */
bool json_save(const char *path, const json_t *value, struct error *err);

#endif
