/* `targets =`: arrays that exist already, such as hardware RAID, VROC, LVM or files. */
#include "base/words.h"
#include "formats/results_file.h"
#include "harness/disks/devices.h"
#include "harness/disks/purge.h"
#include "harness/disks/storage.h"

static bool survey(struct run *run, struct enclosure *enclosure, struct error *err)
{
	if (!devices_survey(run, enclosure, 1, err))
		return false;
	EACH(device, enclosure->devices)
		if (!device->block && !words_equal(run->recipe->prepare.purge, "none"))
			run_refuse(run, device, "is a file, and only a block device can be purged");
	EACH(array, enclosure->arrays)
		if (array->devices.count)
			array->bytes = array->devices.items[0]->record.bytes;
	return true;
}

bool storage_use_devices(struct run *run, struct enclosure *enclosure, struct error *err)
{
	struct array_refs fresh = { 0 };

	for (unsigned i = 0; i < enclosure->used; i++) {
		struct array *array = &enclosure->arrays.items[i];
		const struct device *device = array->devices.items[0];

		array->path = device->record.path;
		array->bytes = device->record.bytes;
		if (!device->block)
			storage_judge_file(run, enclosure, array);
		if (array->record->state == ARRAY_PLANNED)
			*APPEND(run->pool, fresh) = array;
	}
	if (!purge_arrays(run, &fresh, err))
		return false;
	EACH(array, fresh)
		(*array)->record->state = ARRAY_BUILT;
	return results_save(run->directory, &run->results, err);
}

const struct storage_ops storage_targets = { survey, storage_use_devices, NULL };
