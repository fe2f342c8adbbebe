/* What makes the disks that a recipe lists by hand unfit for a profile. */
#include "harness/disks/fitness.h"

#include <sys/stat.h>

#include "base/words.h"
#include "model/data/disk_kind.h"

/* sysfs does not list it among a loop device's slaves. */
static const struct block_device *behind_loop(const struct claim *claim, const char *name)
{
	const char *path =
		sysroot_text(claim->pool, &this_machine, "/sys/block/%s/loop/backing_file", name);
	struct stat status;

	return path && stat(path, &status) == 0 && S_ISBLK(status.st_mode)
		       ? block_by_number(&claim->blocks, status.st_rdev)
		       : NULL;
}

static void add_once(struct pool *pool, struct disk_list *disks, const struct disk *disk)
{
	EACH(known, *disks)
		if (*known == disk)
			return;
	*APPEND(pool, *disks) = disk;
}

static struct disk_list disks_under(const struct claim *claim, const struct machine *machine,
				    const struct block_device *top)
{
	struct strings names = block_stack(claim->pool, &claim->blocks, top);
	struct disk_list disks = { 0 };

	for (size_t i = 0; i < names.count; i++) {
		const struct disk *disk = machine_disk(machine, names.items[i]);
		const struct block_device *backing = behind_loop(claim, names.items[i]);

		if (disk)
			add_once(claim->pool, &disks, disk);
		if (!backing)
			continue;

		const struct strings deeper = block_stack(claim->pool, &claim->blocks, backing);

		EACH(name, deeper)
			strings_add_once(claim->pool, &names, *name);
	}
	return disks;
}

static void check_device(struct pool *pool, const struct device *device,
			 const struct disk_list *disks, struct progress *progress)
{
	const char *name = device->block->name;

	EACH(disk, *disks) {
		const char *objection = disk_objection(pool, *disk);

		if (objection && strings_contain(&(*disk)->paths, name))
			progress_caveat(progress, "%s %s", device->listed, objection);
		else if (objection)
			progress_caveat(progress, "%s is on %s, which %s", device->listed,
					(*disk)->name, objection);
	}
	if (disks->count)
		return;

	/* A driver that the inventory does not list, such as null_blk, may have zones too. */
	const struct disk unlisted = {
		.zoned = block_zoned(pool, &this_machine, pool_printf(pool, "/sys/block/%s", name))
	};

	if (unlisted.zoned)
		progress_caveat(progress, "%s %s", device->listed, disk_objection(pool, &unlisted));
}

/* Adds the disks under the array to `all`. */
static void check_array(const struct claim *claim, const struct machine *machine,
			const struct array *array, struct disk_list *all, struct progress *progress)
{
	struct settings members = { 0 }; /* the first on each drive */

	EACH(each, array->devices) {
		const struct device *device = *each;

		if (!device->block)
			continue;

		const struct disk_list disks = disks_under(claim, machine, device->block);

		check_device(claim->pool, device, &disks, progress);
		EACH(disk, disks) {
			const char *drive = (*disk)->drive ? (*disk)->drive : (*disk)->name;
			const char *first = settings_get(&members, drive, NULL);

			add_once(claim->pool, all, *disk);
			if (!first)
				settings_set(claim->pool, &members, drive, device->listed);
			else if (!words_equal(first, device->listed))
				progress_caveat(
					progress,
					"%s has %s and %s on one drive, so they fail together",
					array->name, first, device->listed);
		}
	}
}

static const char *names_of(struct pool *pool, const struct disk_list *disks)
{
	struct strings names = { 0 };

	EACH(disk, *disks)
		strings_add(pool, &names, (*disk)->name);
	return strings_join(pool, &names, ", ");
}

static void check_kinds(struct pool *pool, const struct disk_list *disks, struct progress *progress)
{
	struct disk_kinds kinds = { 0 };

	/* A remote one has its caveat, and DRBD is not unlike the disk beneath it. */
	EACH(disk, *disks)
		if (!(*disk)->is_remote)
			disk_kinds_add(pool, &kinds, *disk);

	const struct disk_kind *commonest = kinds.items;

	EACH(kind, kinds)
		if (kind->disks.count > commonest->disks.count)
			commonest = kind;
	EACH(kind, kinds)
		if (kind != commonest)
			progress_caveat(progress,
					"%s %s unlike the rest (%s), so the figures hold for no "
					"one kind of disk",
					names_of(pool, &kind->disks),
					kind->disks.count > 1 ? "are" : "is",
					disk_kind_difference(pool, commonest, kind));
}

static void check_drives(struct pool *pool, const struct disk_list *disks,
			 struct progress *progress)
{
	struct strings done = { 0 };

	EACH(disk, *disks) {
		struct disk_list parts = { 0 };

		if (!(*disk)->drive || !strings_add_once(pool, &done, (*disk)->drive))
			continue;
		EACH(other, *disks)
			if (words_equal((*other)->drive, (*disk)->drive))
				*APPEND(pool, parts) = *other;
		if (parts.count > 1)
			progress_caveat(progress, "%s are %s of one drive, but count as %zu",
					names_of(pool, &parts),
					words_start_with((*disk)->name, "nvme") ? "namespaces"
										: "actuators",
					parts.count);
	}
}

void fitness_check(const struct claim *claim, const struct machine *machine,
		   struct progress *progress)
{
	struct disk_list all = { 0 };

	EACH(enclosure, claim->enclosures)
		EACH(array, enclosure->arrays)
			check_array(claim, machine, array, &all, progress);
	check_kinds(claim->pool, &all, progress);
	check_drives(claim->pool, &all, progress);
}
