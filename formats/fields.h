/* Structs to JSON and back from one table of fields, so that reader and writer cannot drift. */
#ifndef RIGFIT_FORMATS_FIELDS_H
#define RIGFIT_FORMATS_FIELDS_H

#include "formats/json.h"

enum field_type {
	FIELD_TEXT, /* const char *; null is NULL */
	FIELD_BOOL,
	FIELD_COUNT,  /* unsigned */
	FIELD_BYTES,  /* uint64_t */
	FIELD_REAL,   /* double; null is NaN */
	FIELD_AMOUNT, /* likewise, and never negative */
	FIELD_WHOLE,  /* a double that is written as an integer */
	FIELD_ENUM,   /* one of `names` */
	FIELD_STRINGS,
	FIELD_REALS,
	FIELD_SETTINGS, /* an object of strings */
	FIELD_OBJECT,	/* `fields`, whose offsets count from this one's */
	FIELD_LIST,	/* an array of such objects, each of `item_size` */
	FIELD_MAP,	/* an object of them; an item's first member is its name */
};

/* A table ends with a row whose key is NULL. */
struct field {
	const char *key;
	enum field_type type;
	size_t offset;
	bool required;		 /* not absent or null; a count is at least 1 */
	bool null_without_first; /* an object that is null when its first member, a text, is */
	const struct field *fields;
	size_t item_size;
	const char *const *names;
};

/* The start of a row, for the struct that OWNER names at that place. */
#define FIELD(name, kind, member) \
	.key = (name), .type = FIELD_##kind, .offset = offsetof(OWNER, member)
#define FIELD_ITEMS(table, item) .fields = (table), .item_size = sizeof(item)

/* Adds the fields to `object`, and returns it. */
json_t *fields_write(json_t *object, const struct field *fields, const void *source);

/*
 * Absent fields become unknown, and keys that the table lacks are ignored. The error names the
 * key, as in "points[3].iops: ...".
 */
bool fields_read(struct pool *pool, const json_t *object, const struct field *fields, void *target,
		 struct error *err);

/* The same for an item of a list. Its error, such as ".iops: ...", is to follow the item's place.
 */
bool fields_read_item(struct pool *pool, const json_t *object, const struct field *fields,
		      void *target, struct error *err);

/* Puts that place before such an error, and returns false. */
bool fields_fail_under(struct error *err, const char *step);

#endif
