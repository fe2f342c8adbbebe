/* `targets =`: arrays that exist already, such as hardware RAID, VROC, LVM or files. */
#include "base/words.h"
#include "harness/disks/devices.h"
#include "harness/disks/kind.h"

static bool survey(const struct survey *s, struct enclosure *enclosure, struct error *err)
{
	if (!devices_survey(s, enclosure, 1, err))
		return false;
	EACH(device, enclosure->devices)
		if (!device->block && !words_equal(s->task->recipe->prepare.purge, "none"))
			claim_refuse(s->claim, device,
				     "is a file, and only a block device can be purged");
	EACH(array, enclosure->arrays)
		if (array->devices.count)
			array->bytes = array->devices.items[0]->record.bytes;
	return true;
}

const struct storage_ops storage_targets = { survey, storage_use_devices, NULL };
