/* What the columns of an export say of their rig. */
#include "formats/csv/rig.h"

#include "base/words.h"
#include "formats/csv/columns.h"
#include "formats/results_file.h"

/* Null, 0, or an object or list of nothing else. */
static bool is_unset(json_t *value)
{
	const char *key;
	json_t *inner;

	json_object_foreach(value, key, inner)
		if (json_number_value(inner) != 0)
			return false;
	return !json_is_string(value) && !json_array_size(value) && json_number_value(value) == 0;
}

void csv_rig_merge(struct pool *pool, json_t *cells, struct rig *rig, struct strings *warnings)
{
	struct rig stated = { 0 };
	struct rig merged = { 0 };
	json_t *ours = json_owned(pool, fields_write(json_object(), rig_fields, rig));
	struct error err;

	json_object_update_missing(
		cells, json_owned(pool, json_pack("{s:s, s:s, s:i}", "name", "", "storage",
						  "imported", "arrays_per_enclosure",
						  (int)MAX_OF(rig->arrays_per_enclosure, 1))));
	if (!fields_read(pool, cells, rig_fields, &stated, &err)) {
		strings_addf(pool, warnings, "passed over the rig: %s", err.message);
		return;
	}

	json_t *theirs = json_owned(pool, fields_write(json_object(), rig_fields, &stated));

	for (const char *const *key = csv_rig_keys; *key; key++) {
		json_t *value = json_object_get(theirs, *key);

		if (is_unset(json_object_get(ours, *key)))
			json_object_set(ours, *key, value);
		else if (!is_unset(value) && !json_equal(value, json_object_get(ours, *key)) &&
			 !words_equal(*key, "caveats"))
			strings_addf(pool, warnings,
				     CSV_RIG ".%s differs from that of the results, which stays",
				     *key);
	}
	if (fields_read(pool, ours, rig_fields, &merged, &err))
		*rig = merged;
	EACH(caveat, stated.caveats)
		strings_add_once(pool, &rig->caveats, *caveat);
}
