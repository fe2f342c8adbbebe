/* Structs to JSON and back from one table of fields. */
#include "formats/fields.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "model/data/results.h"

#define LARGEST_COUNT 1e9
#define LARGEST_REAL 1e19

/* The shape that every list shares. */
struct any_list {
	char *items;
	size_t count;
};

static json_t *write_items(const struct field *field, const void *member)
{
	json_t *items = field->type == FIELD_MAP ? json_object() : json_array();
	struct any_list list;

	memcpy(&list, member, sizeof(list));
	for (size_t i = 0; i < list.count; i++) {
		const void *item = list.items + i * field->item_size;
		json_t *object = fields_write(json_object(), field->fields, item);

		if (field->type == FIELD_MAP)
			json_object_set_new(items, *(const char *const *)item, object);
		else
			json_array_append_new(items, object);
	}
	return items;
}

static json_t *write_reals(const struct reals *reals)
{
	json_t *array = json_array();

	EACH(value, *reals)
		json_array_append_new(array, json_from_real(*value));
	return array;
}

static json_t *write_settings(const struct settings *settings)
{
	json_t *object = json_object();

	EACH(setting, *settings)
		json_object_set_new(object, setting->key, json_from_text(setting->value));
	return object;
}

static json_t *write_field(const struct field *field, const void *member)
{
	switch (field->type) {
	case FIELD_TEXT:
		return json_from_text(*(const char *const *)member);
	case FIELD_BOOL:
		return json_boolean(*(const bool *)member);
	case FIELD_COUNT:
		return json_integer(*(const unsigned *)member);
	case FIELD_BYTES:
		return json_integer((json_int_t)(*(const uint64_t *)member));
	case FIELD_REAL:
	case FIELD_AMOUNT:
		return json_from_real(*(const double *)member);
	case FIELD_WHOLE:
		return fabs(*(const double *)member) < 0x1p62
			       ? json_integer(llround(*(const double *)member))
			       : json_null();
	case FIELD_ENUM:
		return json_string(field->names[*(const unsigned *)member]);
	case FIELD_STRINGS:
		return json_from_strings(member);
	case FIELD_REALS:
		return write_reals(member);
	case FIELD_SETTINGS:
		return write_settings(member);
	case FIELD_OBJECT:
		if (field->null_without_first && !*(const char *const *)member)
			return json_null();
		return fields_write(json_object(), field->fields, member);
	case FIELD_LIST:
	case FIELD_MAP:
		break;
	}
	return write_items(field, member);
}

json_t *fields_write(json_t *object, const struct field *fields, const void *source)
{
	for (const struct field *field = fields; field->key; field++)
		json_object_set_new(object, field->key,
				    write_field(field, (const char *)source + field->offset));
	return object;
}

/* Messages are built from the inside out: ": cause", then ".iops: cause", then "[3].iops: cause".
 */
#define EXPECTED(err, what) FAIL_INPUT(err, ": expected %s", what)

bool fields_fail_under(struct error *err, const char *step)
{
	const struct error inner = *err;

	return FAIL_INPUT(err, "%s%s", step, inner.message);
}

static void *add_item(struct pool *pool, const struct field *field, void *member)
{
	struct any_list list;

	memcpy(&list, member, sizeof(list));
	list.items = pool_grow(pool, list.items, list.count++, field->item_size);
	memcpy(member, &list, sizeof(list));
	return list.items + (list.count - 1) * field->item_size;
}

static bool read_array(struct pool *pool, const json_t *array, const struct field *field,
		       void *member, struct error *err)
{
	size_t i;
	json_t *item;

	if (array && !json_is_array(array))
		return EXPECTED(err, "a list");
	if (json_array_size(array) > RESULTS_MOST_POINTS)
		return EXPECTED(err, pool_printf(pool, "at most %s items",
						 units_whole(pool, RESULTS_MOST_POINTS)));
	json_array_foreach(array, i, item) {
		bool ok = true;

		if (field->type == FIELD_LIST)
			ok = fields_read_item(pool, item, field->fields,
					      add_item(pool, field, member), err);
		else if (field->type == FIELD_STRINGS && json_is_string(item))
			strings_add(pool, member, json_string_value(item));
		else if (field->type == FIELD_REALS && fabs(json_to_real(item)) < LARGEST_REAL)
			*APPEND(pool, *(struct reals *)member) = json_number_value(item);
		else
			ok = EXPECTED(err, field->type == FIELD_REALS ? "a number" : "a string");
		if (!ok)
			return fields_fail_under(err, pool_printf(pool, "[%zu]", i));
	}
	return true;
}

static bool read_named(struct pool *pool, json_t *object, const struct field *field, void *member,
		       struct error *err)
{
	const char *name;
	json_t *value;

	if (object && !json_is_object(object))
		return EXPECTED(err, "an object");
	if (json_object_size(object) > RESULTS_MOST_WORKLOADS)
		return EXPECTED(err, pool_printf(pool, "at most %s names",
						 units_whole(pool, RESULTS_MOST_WORKLOADS)));
	json_object_foreach(object, name, value) {
		bool ok = true;

		if (field->type == FIELD_MAP) {
			void *item = add_item(pool, field, member);

			*(const char **)item = pool_strdup(pool, name);
			ok = fields_read_item(pool, value, field->fields, item, err);
		} else if (json_is_string(value)) {
			*APPEND(pool, *(struct settings *)member) =
				(struct setting){ pool_strdup(pool, name),
						  pool_strdup(pool, json_string_value(value)), 0 };
		} else {
			ok = EXPECTED(err, "a string");
		}
		if (!ok)
			return fields_fail_under(err, pool_printf(pool, ".%s", name));
	}
	return true;
}

static bool read_number(const json_t *value, const struct field *field, void *member,
			struct error *err)
{
	const double number = json_to_real(value);

	if (field->type != FIELD_COUNT && field->type != FIELD_BYTES) {
		*(double *)member = number;
		if (value && !(fabs(number) < LARGEST_REAL))
			return EXPECTED(err, "a number");
		return field->type != FIELD_AMOUNT || !(number < 0) ||
		       EXPECTED(err, "a number that is not negative");
	}
	if (!value)
		return true;
	if (number != floor(number) || number < field->required ||
	    number > (field->type == FIELD_COUNT ? LARGEST_COUNT : LARGEST_REAL))
		return EXPECTED(err, field->required ? "a whole number from 1" : "a whole number");
	if (field->type == FIELD_COUNT)
		*(unsigned *)member = (unsigned)number;
	else
		*(uint64_t *)member = (uint64_t)number;
	return true;
}

static bool read_enum(struct pool *pool, const json_t *value, const struct field *field,
		      unsigned *member, struct error *err)
{
	const int index =
		json_is_string(value) ? words_index(field->names, json_string_value(value)) : -1;
	const struct strings names = strings_from_table(pool, field->names);

	*member = (unsigned)MAX_OF(index, 0);
	return !value || index >= 0 ||
	       FAIL_INPUT(err, ": expected one of %s", strings_join(pool, &names, ", "));
}

/* `value` is NULL where the key is absent or null. */
static bool read_field(struct pool *pool, json_t *value, const struct field *field, void *member,
		       struct error *err)
{
	if (!value && field->required)
		return FAIL_INPUT(err, ": is missing");
	switch (field->type) {
	case FIELD_TEXT:
		if (json_is_string(value))
			*(const char **)member = pool_strdup(pool, json_string_value(value));
		return !value || json_is_string(value) || EXPECTED(err, "a string");
	case FIELD_BOOL:
		*(bool *)member = json_is_true(value);
		return !value || json_is_boolean(value) || EXPECTED(err, "true or false");
	case FIELD_COUNT:
	case FIELD_BYTES:
	case FIELD_REAL:
	case FIELD_AMOUNT:
	case FIELD_WHOLE:
		return read_number(value, field, member, err);
	case FIELD_ENUM:
		return read_enum(pool, value, field, member, err);
	case FIELD_STRINGS:
	case FIELD_REALS:
	case FIELD_LIST:
		return read_array(pool, value, field, member, err);
	case FIELD_SETTINGS:
	case FIELD_MAP:
		return read_named(pool, value, field, member, err);
	case FIELD_OBJECT:
		break;
	}
	return fields_read_item(pool, value, field->fields, member, err);
}

bool fields_read_item(struct pool *pool, const json_t *object, const struct field *fields,
		      void *target, struct error *err)
{
	if (object && !json_is_object(object))
		return EXPECTED(err, "an object");
	for (const struct field *field = fields; field->key; field++) {
		json_t *value = json_object_get(object, field->key);

		if (!read_field(pool, json_is_null(value) ? NULL : value, field,
				(char *)target + field->offset, err))
			return fields_fail_under(err, pool_printf(pool, ".%s", field->key));
	}
	return true;
}

bool fields_read(struct pool *pool, const json_t *object, const struct field *fields, void *target,
		 struct error *err)
{
	if (fields_read_item(pool, object, fields, target, err))
		return true;
	memmove(err->message, err->message + 1, strlen(err->message));
	return false;
}
