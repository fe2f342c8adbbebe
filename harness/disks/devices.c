/* Turns an enclosure's `disks =` or `targets =` into devices, and groups those into arrays. */
#include "harness/disks/devices.h"

#include <errno.h>
#include <glob.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/units.h"
#include "base/words.h"
#include "harness/disks/storage.h"

#define MOST_DEVICES 4096

const char *devices_id(struct pool *pool, const struct block_device *block)
{
	if (block->id)
		return block->id;

	const char *boot = sysroot_text(pool, &this_machine, "/proc/sys/kernel/random/boot_id");

	return pool_printf(pool, "unnamed.%s.%" PRIu64 ".%s", block->name, block->bytes,
			   boot ? boot : "");
}

/* Returns what is wrong with it, or NULL. */
static const char *identify(struct run *run, const struct enclosure *enclosure,
			    struct device *device)
{
	struct pool *pool = run->pool;
	struct disk_record *record = &device->record;
	struct stat status;

	record->path = path_resolve(pool, device->listed);
	if (!record->path || stat(record->path, &status) != 0)
		return errno == ENOENT ? "does not exist" : strerror(errno);
	if (S_ISBLK(status.st_mode)) {
		device->block = block_by_number(&run->blocks, status.st_rdev);
		if (!device->block)
			return "is a device that the kernel does not have";
		if (enclosure->spec->storage == STORAGE_DISKS && device->block->id &&
		    words_start_with(device->block->id, "dm.LVM-"))
			return "is an LVM volume, not a disk; to measure it, list it under "
			       "\"targets =\"";
		record->id = devices_id(pool, device->block);
		record->place = device->block->place;
		record->bytes = device->block->bytes;
		device->key = record->id;
		if (!device->block->id)
			run_warn(run,
				 "%s has no WWN or serial number, so this run cannot resume after "
				 "a reboot",
				 device->listed);
	} else if (S_ISREG(status.st_mode) && enclosure->spec->storage == STORAGE_TARGETS) {
		record->id = pool_printf(pool, "file.%s", record->path);
		record->bytes = (uint64_t)status.st_size;
		device->key = pool_printf(pool, "inode.%ju.%ju", (uintmax_t)status.st_dev,
					  (uintmax_t)status.st_ino);
	} else {
		return S_ISREG(status.st_mode) ? "is a file; list files under \"targets =\""
					       : "is not a disk";
	}
	return record->bytes < MIB ? "is smaller than 1 MiB" : NULL;
}

static void add_device(struct run *run, struct enclosure *enclosure, const char *path,
		       unsigned line)
{
	struct device device = { .listed = path, .line = line, .claim = -1 };
	const char *problem = identify(run, enclosure, &device);

	if (problem)
		run_refuse(run, &device, "%s", problem);
	else
		*APPEND(run->pool, enclosure->devices) = device;
}

/* In natural order, so that phy2 comes before phy10. A path that exists is never a pattern. */
static struct strings expand(struct pool *pool, const char *pattern)
{
	struct strings paths = { 0 };
	glob_t found;

	if (file_exists(pattern) || !strpbrk(pattern, "*?[{")) {
		strings_add(pool, &paths, pattern);
		return paths;
	}
	if (glob(pattern, GLOB_BRACE, NULL, &found) == 0)
		for (size_t i = 0; i < found.gl_pathc; i++)
			strings_add(pool, &paths, found.gl_pathv[i]);
	globfree(&found);
	strings_sort(&paths);
	return paths;
}

/* A dry run may plan for disks that are not racked yet, from the number of bays. */
static bool is_planned_ahead(const struct run *run, const struct enclosure *enclosure)
{
	bool absent = run->dry && enclosure->spec->bays;

	EACH(listed, enclosure->spec->paths) {
		const struct strings paths = expand(run->pool, listed->value);

		absent = absent && !(paths.count && file_exists(paths.items[0]));
	}
	return absent;
}

static bool list_devices(struct run *run, struct enclosure *enclosure, struct error *err)
{
	EACH(listed, enclosure->spec->paths) {
		const struct strings paths = expand(run->pool, listed->value);
		const struct device pattern = { .listed = listed->value, .line = listed->line };

		if (!paths.count)
			run_refuse(run, &pattern, "matches nothing");
		if (enclosure->devices.count + paths.count > MOST_DEVICES)
			return FAIL_AT(err, run->recipe->path, listed->line,
				       "over the limit of %d devices", MOST_DEVICES);
		EACH(path, paths)
			add_device(run, enclosure, *path, listed->line);
	}
	return true;
}

static void attach(struct run *run, struct array *array, struct device *device)
{
	*APPEND(run->pool, array->devices) = device;
	device->array = array->record;
}

static void group_afresh(struct run *run, struct enclosure *enclosure, unsigned per_array)
{
	const size_t count = enclosure->devices.count / per_array;
	const size_t left_over = enclosure->devices.count % per_array;

	storage_add_arrays(run, enclosure, count);
	for (size_t i = 0; i < count * per_array; i++) {
		struct array *array = &enclosure->arrays.items[i / per_array];

		attach(run, array, &enclosure->devices.items[i]);
		*APPEND(run->pool, array->record->disks) = enclosure->devices.items[i].record;
	}
	if (count && left_over)
		run_warn(run, "\"%s\" has %s left over, since an array never spans enclosures",
			 enclosure->spec->name, words_count(run->pool, left_over, "disk"));
}

/* A device that no array has yet: the one with this id, or any if the id is NULL. */
static struct device *find_free(const struct enclosure *enclosure, const char *id)
{
	EACH(device, enclosure->devices)
		if (!device->array && (!id || words_equal(device->record.id, id)))
			return device;
	return NULL;
}

static void refuse_missing(struct run *run, const struct enclosure *enclosure,
			   const struct disk_record *disk)
{
	const struct device stored = { .listed = disk->path, .line = enclosure->spec->line };
	const char *now = "it is not on this machine";

	EACH(block, run->blocks)
		if (words_equal(block->id, disk->id))
			now = pool_printf(run->pool, "it is %s now", block->node);
	run_refuse(run, &stored,
		   "was %s when this run began, which \"%s\" no longer lists; %s. "
		   "Correct the recipe or, if the disk was swapped, give --replace-disks",
		   disk->id, enclosure->spec->name, now);
}

static void replace_missing(struct run *run, struct enclosure *enclosure, struct array *array,
			    struct disk_record *disk)
{
	struct device *device = run->replace_disks ? find_free(enclosure, NULL) : NULL;

	if (!device) {
		refuse_missing(run, enclosure, disk);
		return;
	}
	run_caveat(run, "disk %s was replaced by %s during the run", disk->id, device->record.id);
	*disk = device->record;
	array->record->state = ARRAY_PLANNED;
	attach(run, array, device);
}

static void group_as_stored(struct run *run, struct enclosure *enclosure)
{
	storage_add_arrays(run, enclosure, enclosure->record->arrays.count);
	EACH(array, enclosure->arrays) {
		EACH(disk, array->record->disks) {
			struct device *device = find_free(enclosure, disk->id);

			if (device) {
				*disk = device->record;
				attach(run, array, device);
			}
		}
	}
	/* Only now is it clear which devices are free to stand in. */
	EACH(array, enclosure->arrays) {
		EACH(disk, array->record->disks) {
			bool found = false;

			EACH(device, array->devices)
				found = found || words_equal((*device)->record.id, disk->id);
			if (!found)
				replace_missing(run, enclosure, array, disk);
		}
	}
}

bool devices_survey(struct run *run, struct enclosure *enclosure, unsigned per_array,
		    struct error *err)
{
	const struct recipe_enclosure *spec = enclosure->spec;
	const size_t refused = run->refusals.count;

	if (!enclosure->record->arrays.count && is_planned_ahead(run, enclosure)) {
		run_warn(run,
			 "none of the devices of \"%s\" is on this machine; the plan assumes %u, "
			 "one for each bay",
			 spec->name, spec->bays);
		storage_add_arrays(run, enclosure,
				   spec->bays / MAX_OF(run->recipe->array.disks, 1));
		return true;
	}
	if (!list_devices(run, enclosure, err))
		return false;
	if (enclosure->record->arrays.count)
		group_as_stored(run, enclosure);
	else
		group_afresh(run, enclosure, per_array);
	if (!enclosure->arrays.count && run->refusals.count == refused) {
		const struct device whole = { .listed = spec->name, .line = spec->line };

		run_refuse(run, &whole, "has %s, and an array needs %u; it never spans enclosures",
			   words_count(run->pool, enclosure->devices.count, "disk"), per_array);
	}
	return true;
}
