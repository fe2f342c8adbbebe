/* JSON values, and their text. */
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

#define JSON_DIGITS JSON_REAL_PRECISION(12)
#define JSON_STYLE (JSON_INDENT(2) | JSON_DIGITS)

/* The value under that key, which `make` makes if there is none. */
json_t *json_member(json_t *object, const char *key, json_t *(*make)(void));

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

#endif
