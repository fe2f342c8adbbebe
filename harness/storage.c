/* The kinds of thing that an enclosure can hold. */
#include "harness/storage.h"

static const struct storage_ops *const kinds[] = {
	[STORAGE_FILES] = &storage_files,
};

struct array *storage_add_array(struct run *run, struct enclosure *enclosure)
{
	struct array *array = APPEND(run->pool, enclosure->arrays);

	array->name = pool_printf(run->pool, "array-%u-%zu", enclosure->spec->position,
				  enclosure->arrays.count);
	return array;
}

bool storage_survey(struct run *run, struct error *err)
{
	EACH(spec, run->recipe->enclosures) {
		struct enclosure *enclosure = APPEND(run->pool, run->enclosures);

		enclosure->spec = spec;
		if (!kinds[spec->storage]->survey(run, enclosure, err))
			return false;
	}
	return true;
}

bool storage_build(struct run *run, struct error *err)
{
	EACH(enclosure, run->enclosures)
		if (!kinds[enclosure->spec->storage]->build(run, enclosure, err))
			return false;
	return true;
}

bool storage_take_down(struct run *run)
{
	struct error err;
	bool ok = true;

	EACH(enclosure, run->enclosures) {
		if (!kinds[enclosure->spec->storage]->take_down(run, enclosure, &err)) {
			run_warn(run, "%s", err.message);
			ok = false;
		}
	}
	return ok;
}
