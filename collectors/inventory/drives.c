/* Which disks are parts of one drive, and which are volumes of an array that only look so. */
#include <fnmatch.h>
#include <math.h>
#include <string.h>

#include "base/os/path.h"
#include "base/words.h"
#include "collectors/inventory/collection.h"

#define TEXT(...) sysroot_text(c->pool, c->root, __VA_ARGS__)
#define ACTUATORS 2

/* The halves of a drive differ a little once a bad head has been retired from one. */
#define MOST_HALF_RATIO 1.15

/*
 * A drive with two ports has two controllers, and one serial number. Across a fabric the NQN names
 * the subsystem, since a target may give all its subsystems one serial number.
 */
static const char *nvme_drive(struct collection *c, const char *folder, const struct disk *path)
{
	const char *parent = path_directory(c->pool, folder);
	const char *nqn = path->card ? NULL : TEXT("%s/subsysnqn", parent);

	if (nqn && path->is_remote)
		return nqn;
	if (path->serial)
		return path->serial;
	if (path->card)
		return path->card;
	return words_start_with(path_name(parent), "nvme") ? path_name(parent) : NULL;
}

/* The logical units of one SCSI target. */
struct units {
	size_t count; /* of any type */
	struct {
		const struct block_device **items;
		size_t count;
	} disks;
};

static struct units units_of(struct collection *c, const char *target)
{
	const struct strings names = sysroot_folders(c->pool, c->root, "%s", target);
	const char *prefix = pool_printf(c->pool, "%s/", target);
	struct units units = { 0 };

	EACH(name, names)
		units.count += fnmatch(SCSI_ADDRESS, *name, 0) == 0;
	if (units.count < 2)
		return units;
	EACH(block, c->paths)
		if (!block->parent && block->place && words_start_with(block->place, prefix))
			*APPEND(c->pool, units.disks) = block;
	return units;
}

/* A RAID card that passes a drive through shows no SAS tree, so only the maker's name tells. */
static bool is_from_drive_maker(struct collection *c, const char *folder)
{
	static const char *const makers[] = { "SEAGATE", "WDC", "HGST", "TOSHIBA", NULL };
	const char *vendor = TEXT("%s/device/vendor", folder);

	return vendor && words_index(makers, vendor) >= 0;
}

/* LUN 0, if LUNs 0 and 1 are all that there is, and are spinning halves with no array's ALUA. */
static const struct block_device *first_actuator(struct collection *c, const struct units *units)
{
	const struct block_device *halves[ACTUATORS] = { 0 };

	if (units->count != ACTUATORS)
		return NULL;
	EACH(unit, units->disks) {
		const char *place = (*unit)->place;

		if (sysroot_number(c->pool, c->root, "%s/queue/rotational", place) == 0 ||
		    words_equal(TEXT("%s/device/dh_state", place), "alua"))
			return NULL;
		for (unsigned lun = 0; lun < ACTUATORS; lun++)
			if (strstr(place, pool_printf(c->pool, ":%u/block/", lun)))
				halves[lun] = *unit;
	}
	if (!halves[0] || !halves[1])
		return NULL;

	const double a = (double)halves[0]->bytes;
	const double b = (double)halves[1]->bytes;

	return fmax(a, b) <= fmin(a, b) * MOST_HALF_RATIO ? halves[0] : NULL;
}

static void read_scsi_drive(struct collection *c, const char *folder, struct disk *path)
{
	const char *device = path_directory(c->pool, path_directory(c->pool, folder));
	const char *target = path_directory(c->pool, device);
	const bool is_sas = words_equal(path->transport, "sas");

	if (!words_start_with(path_name(target), "target") ||
	    !(is_sas || (!path->transport && is_from_drive_maker(c, folder))))
		return;

	const struct units units = units_of(c, target);
	const struct block_device *first = first_actuator(c, &units);

	if (first) {
		path->drive = first->id ? first->id : path_name(target);
	} else if (units.disks.count > 1 || !words_end_with(device, ":0")) {
		/* No drive has such LUNs, so a controller in another box makes them. */
		path->transport = TRANSPORT_ARRAY;
		path->is_remote = true;
	}
}

void drives_read(struct collection *c, const char *folder, struct disk *path)
{
	if (words_start_with(path->name, "nvme"))
		path->drive = nvme_drive(c, folder, path);
	else
		read_scsi_drive(c, folder, path);
}
