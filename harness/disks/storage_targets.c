/* `targets =`: arrays that exist already, such as hardware RAID, VROC, LVM or files. */
#include "harness/disks/devices.h"
#include "harness/disks/kind.h"

static bool survey(const struct survey *s, struct enclosure *enclosure, struct error *err)
{
	if (!devices_survey(s, enclosure, 1, err))
		return false;
	EACH(device, enclosure->devices)
		if (!device->block && recipe_purges(s->task->recipe))
			claim_refuse(s->claim, device,
				     "is a file, and only a block device can be purged");
	EACH(array, enclosure->arrays)
		EACH(device, array->devices)
			array->bytes = (*device)->record.bytes;
	return true;
}

static bool mark_built(const struct build *b, struct enclosure *enclosure, struct error *err)
{
	const struct array_refs fresh = storage_unbuilt(b->pool, enclosure);

	EACH(array, fresh)
		(*array)->record->state = ARRAY_BUILT;
	return store_save(b->store, err);
}

static bool build(const struct build *b, struct enclosure *enclosure, struct error *err)
{
	for (unsigned i = 0; i < enclosure->used; i++) {
		struct array *array = &enclosure->arrays.items[i];
		const struct device *device = array->devices.items[0];

		/* A trial would write over what has been purged so far. */
		if (array->record->state == ARRAY_PLANNED && array->record->purged_bytes)
			continue;
		array->path = device->record.path;
		array->is_file = !device->block;
		if (array->is_file)
			storage_judge_file(b, enclosure, array);
	}
	return recipe_purges(b->recipe) || mark_built(b, enclosure, err);
}

static bool after_purge(const struct build *b, struct enclosure *enclosure, struct error *err)
{
	return mark_built(b, enclosure, err) && build(b, enclosure, err);
}

const struct storage_ops storage_targets = { .survey = survey,
					     .build = build,
					     .after_purge = after_purge };
