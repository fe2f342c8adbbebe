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
static const char *identify(const struct survey *s, const struct enclosure *enclosure,
			    struct device *device)
{
	struct pool *pool = s->claim->pool;
	struct disk_record *record = &device->record;
	struct stat status;

	record->path = path_resolve(pool, device->listed);
	if (!record->path || stat(record->path, &status) != 0)
		return errno == ENOENT ? "does not exist" : strerror(errno);
	if (S_ISBLK(status.st_mode)) {
		device->block = block_by_number(&s->claim->blocks, status.st_rdev);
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
			progress_warn(
				s->progress,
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

/* udev gives an NVMe drive two names, and one pattern may well match both. */
static bool is_matched_already(const struct enclosure *enclosure, size_t first,
			       const struct device *device)
{
	for (size_t i = first; i < enclosure->devices.count; i++)
		if (words_equal(enclosure->devices.items[i].record.path, device->record.path))
			return true;
	return false;
}

static void add_matches(const struct survey *s, struct enclosure *enclosure,
			const struct strings *paths, unsigned line)
{
	const size_t first = enclosure->devices.count;

	EACH(path, *paths) {
		struct device device = { .listed = *path, .line = line, .claim = -1 };
		const char *problem = identify(s, enclosure, &device);

		if (problem)
			claim_refuse(s->claim, &device, "%s", problem);
		else if (!is_matched_already(enclosure, first, &device))
			*APPEND(s->claim->pool, enclosure->devices) = device;
	}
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
static bool is_planned_ahead(const struct survey *s, const struct enclosure *enclosure)
{
	bool absent = s->task->dry && enclosure->spec->bays;

	EACH(listed, enclosure->spec->paths) {
		const struct strings paths = expand(s->claim->pool, listed->value);

		absent = absent && !(paths.count && file_exists(paths.items[0]));
	}
	return absent;
}

static bool list_devices(const struct survey *s, struct enclosure *enclosure, struct error *err)
{
	EACH(listed, enclosure->spec->paths) {
		const struct strings paths = expand(s->claim->pool, listed->value);
		const struct device pattern = { .listed = listed->value, .line = listed->line };

		if (!paths.count)
			claim_refuse(s->claim, &pattern, "matches nothing");
		if (enclosure->devices.count + paths.count > MOST_DEVICES)
			return FAIL_AT(err, s->task->recipe->path, listed->line,
				       "over the limit of %d devices", MOST_DEVICES);
		add_matches(s, enclosure, &paths, listed->line);
	}
	return true;
}

static void attach(const struct survey *s, struct array *array, struct device *device)
{
	*APPEND(s->claim->pool, array->devices) = device;
	device->array = array->record;
}

static void group_afresh(const struct survey *s, struct enclosure *enclosure, unsigned per_array)
{
	const size_t count = enclosure->devices.count / per_array;
	const size_t left_over = enclosure->devices.count % per_array;

	claim_add_arrays(s->claim, enclosure, count);
	for (size_t i = 0; i < count * per_array; i++) {
		struct array *array = &enclosure->arrays.items[i / per_array];

		attach(s, array, &enclosure->devices.items[i]);
		*APPEND(s->claim->pool, array->record->disks) = enclosure->devices.items[i].record;
	}
	if (count && left_over)
		progress_warn(s->progress,
			      "\"%s\" has %s left over, since an array never spans enclosures",
			      enclosure->spec->name,
			      words_count(s->claim->pool, left_over, "disk"));
}

/* A device that no array has yet: the one with this id, or any if the id is NULL. */
static struct device *find_free(const struct enclosure *enclosure, const char *id)
{
	EACH(device, enclosure->devices)
		if (!device->array && (!id || words_equal(device->record.id, id)))
			return device;
	return NULL;
}

static void refuse_missing(const struct survey *s, const struct enclosure *enclosure,
			   const struct disk_record *disk)
{
	const struct device stored = { .listed = disk->path, .line = enclosure->spec->line };
	const char *now = "it is not on this machine";

	EACH(block, s->claim->blocks)
		if (words_equal(block->id, disk->id))
			now = pool_printf(s->claim->pool, "it is %s now", block->node);
	claim_refuse(s->claim, &stored,
		     "was %s when this run began, which \"%s\" no longer lists; %s. "
		     "Correct the recipe or, if the disk was swapped, give --replace-disks",
		     disk->id, enclosure->spec->name, now);
}

static void replace_missing(const struct survey *s, struct enclosure *enclosure,
			    struct array *array, struct disk_record *disk)
{
	struct device *device = s->task->replace_disks ? find_free(enclosure, NULL) : NULL;

	if (!device) {
		refuse_missing(s, enclosure, disk);
		return;
	}
	progress_caveat(s->progress, "disk %s was replaced by %s during the run", disk->id,
			device->record.id);
	*disk = device->record;
	array_record_reset(array->record);
	attach(s, array, device);
}

static void group_as_stored(const struct survey *s, struct enclosure *enclosure)
{
	claim_add_arrays(s->claim, enclosure, enclosure->record->arrays.count);
	EACH(array, enclosure->arrays) {
		EACH(disk, array->record->disks) {
			struct device *device = find_free(enclosure, disk->id);

			if (device) {
				*disk = device->record;
				attach(s, array, device);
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
				replace_missing(s, enclosure, array, disk);
		}
	}
}

bool devices_survey(const struct survey *s, struct enclosure *enclosure, unsigned per_array,
		    struct error *err)
{
	const struct recipe_enclosure *spec = enclosure->spec;
	const size_t refused = s->claim->refusals.count;

	if (!enclosure->record->arrays.count && is_planned_ahead(s, enclosure)) {
		progress_warn(
			s->progress,
			"none of the devices of \"%s\" is on this machine; the plan assumes %u, "
			"one for each bay",
			spec->name, spec->bays);
		claim_add_arrays(s->claim, enclosure,
				 spec->bays / MAX_OF(s->task->recipe->array.disks, 1));
		return true;
	}
	if (!list_devices(s, enclosure, err))
		return false;
	if (enclosure->record->arrays.count)
		group_as_stored(s, enclosure);
	else
		group_afresh(s, enclosure, per_array);
	if (!enclosure->arrays.count && s->claim->refusals.count == refused) {
		const struct device whole = { .listed = spec->name, .line = spec->line };

		claim_refuse(s->claim, &whole,
			     "has %s, and an array needs %u; it never spans enclosures",
			     words_count(s->claim->pool, enclosure->devices.count, "disk"),
			     per_array);
	}
	return true;
}
