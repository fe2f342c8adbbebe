/* JSON values, and their text. */
#include "formats/json.h"

#include <math.h>

#include "base/buffer.h"
#include "base/text.h"

static void release(void *value)
{
	json_decref(value);
}

json_t *json_member(json_t *object, const char *key, json_t *(*make)(void))
{
	if (!json_object_get(object, key))
		json_object_set_new(object, key, make());
	return json_object_get(object, key);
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

	json_dump_callback(value, add_to_buffer, &text, JSON_STYLE);
	buffer_add(&text, "\n");
	return buffer_text(&text);
}
