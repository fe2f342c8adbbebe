/* Why each disk of the inventory is not free. */

#include <string.h>
#include <sys/sysmacros.h>

#include "base/os/path.h"
#include "base/words.h"
#include "collectors/inventory/collection.h"
#include "collectors/signature.h"
#include "collectors/usage.h"

/* udev has probed every disk as root, and anyone may read what it found. */
static bool ask_udev(struct collection *c, const struct block_device *block, struct strings *uses)
{
	static const char *const keys[] = { "E:ID_FS_TYPE=", "E:ID_PART_TABLE_TYPE=" };
	const char *record = block->number
				     ? sysroot_text(c->pool, c->root, "/run/udev/data/b%u:%u",
						    major(block->number), minor(block->number))
				     : NULL;

	for (size_t i = 0; record && i < COUNT_OF(keys); i++) {
		const char *value = strstr(record, keys[i]);

		value = value ? value + strlen(keys[i]) : "";
		if (*value && *value != '\n')
			strings_addf(
				c->pool, uses, "carries %s",
				signature_describe(
					c->pool, &(struct signature){
							 .type = pool_strndup(c->pool, value,
									      strcspn(value, "\n")),
							 .is_partition_table = i == 1 }));
	}
	return record;
}

/* Returns whether they could be seen. */
static bool add_signatures(struct collection *c, const struct block_device *block,
			   struct strings *uses)
{
	struct signatures signatures;
	struct error unreadable;

	/* udev is asked in any case, so that a capture has its answer. */
	struct strings said = { 0 };
	const bool udev_knows = ask_udev(c, block, &said);
	const bool is_read = sysroot_is_live(c->root) &&
			     signatures_read(c->pool, block->node, &signatures, &unreadable);

	if (is_read) {
		said.count = 0;
		EACH(signature, signatures)
			strings_addf(c->pool, &said, "carries %s",
				     signature_describe(c->pool, signature));
	}
	EACH(use, said)
		strings_add_once(c->pool, uses, *use);
	return is_read || udev_knows;
}

/* Returns whether what is written on it could be seen. */
static bool add_path_uses(struct collection *c, const struct usage *usage,
			  const struct block_devices *blocks, const char *name,
			  struct strings *uses)
{
	struct strings found = { 0 };
	bool is_seen = false;

	EACH(block, *blocks) {
		if (words_equal(block->name, name)) {
			usage_of_device(c->pool, usage, block, NULL, &found);
			is_seen = add_signatures(c, block, &found);
			if (block->read_only)
				strings_add(c->pool, &found, "is read-only");
		} else if (words_equal(block->parent, name)) {
			struct strings inner = { 0 };

			usage_of_device(c->pool, usage, block, NULL, &inner);
			strings_add(c->pool, &found, usage_of_partition(c->pool, block, &inner));
		}
	}
	if (!found.count)
		usage_of_partitions(c->pool, usage, name, &found);
	EACH(array, c->machine->arrays)
		EACH(member, array->members)
			if (!found.count && usage_is_on(*member, name))
				strings_addf(c->pool, &found, "is held by %s (md)", array->name);
	EACH(use, found)
		strings_add_once(c->pool, uses, *use);
	return is_seen;
}

/* The multipath map that is all that holds each of the disk's paths; NULL if there is none. */
static const char *only_map(struct collection *c, const struct usage *usage,
			    const struct disk *disk)
{
	const char *map = NULL;

	EACH(name, disk->paths) {
		const struct block_device *path = block_by_name(&c->paths, *name);
		struct strings uses = { 0 };

		if (!path || path->holders.count != 1 ||
		    (map && !words_equal(map, path->holders.items[0])))
			return NULL;
		map = path->holders.items[0];
		usage_of_device(c->pool, usage, path, &path->holders, &uses);
		EACH(block, c->paths)
			if (uses.count || words_equal(block->parent, *name))
				return NULL;
	}

	const char *uuid =
		map ? sysroot_text(c->pool, c->root, "/sys/block/%s/dm/uuid", map) : NULL;

	return uuid && words_start_with(uuid, "mpath-") ? map : NULL;
}

/* Its name under /dev/mapper may be one such as mpatha, which differs from host to host. */
static const char *map_path(struct collection *c, const char *map)
{
	const struct strings links = sysroot_list(c->pool, c->root, "/dev/disk/by-id");
	const char *name = sysroot_text(c->pool, c->root, "/sys/block/%s/dm/name", map);

	/* On some machines the wwn- link leads to one of the paths instead. */
	EACH(link, links) {
		const char *target =
			words_start_with(*link, "dm-uuid-mpath-")
				? sysroot_link(c->pool, c->root, "/dev/disk/by-id/%s", *link)
				: NULL;

		if (target && words_equal(path_name(target), map))
			return path_join(c->pool, "/dev/disk/by-id", *link);
	}
	return name ? path_join(c->pool, "/dev/mapper", name) : path_join(c->pool, "/dev", map);
}

static void find_free_map(struct collection *c, const struct usage *usage, struct disk *disk)
{
	const char *map = only_map(c, usage, disk);
	struct strings uses = { 0 };

	if (!map)
		return;

	const struct block_devices blocks =
		block_read_named(c->pool, c->root, &(struct strings){ &map, 1 });
	const char *name = sysroot_text(c->pool, c->root, "/sys/block/%s/dm/name", map);

	if (!add_path_uses(c, usage, &blocks, map, &uses))
		strings_add_once(c->pool, &disk->unchecked, "signatures");
	if (name)
		usage_of_file(c->pool, usage, path_join(c->pool, "/dev/mapper", name), &uses);
	EACH(use, uses)
		strings_addf(c->pool, &disk->uses, "is under %s, which %s", map, *use);
	if (!uses.count && blocks.count && blocks.items[0].bytes)
		disk->free_map = map_path(c, map);
}

/* Loading one part of a drive would disturb whoever uses another. */
static void spread_over_drives(struct collection *c)
{
	struct settings busy = { 0 };

	EACH(disk, c->machine->disks)
		if (disk->drive && !disk_is_free(disk) && !settings_find(&busy, disk->drive))
			settings_set(c->pool, &busy, disk->drive, disk->name);
	EACH(disk, c->machine->disks) {
		const char *other = disk->drive ? settings_get(&busy, disk->drive, NULL) : NULL;

		if (!other || !disk_is_free(disk))
			continue;
		strings_addf(c->pool, &disk->uses, "is on one drive with %s, which is in use",
			     other);
		disk->in_use = true;
		disk->free_map = NULL;
	}
}

void collect_uses(struct collection *c)
{
	if (!c->options.with_uses)
		return;

	const struct usage *usage = usage_read(c->pool, c->root);

	c->machine->signatures_checked = true;
	EACH(disk, c->machine->disks) {
		if (!usage_has_mounts(usage))
			strings_add(c->pool, &disk->unchecked, "mounts");
		EACH(path, disk->paths) {
			if (!block_by_name(&c->paths, *path)->place)
				strings_add_once(c->pool, &disk->unchecked, "holders");
			if (!add_path_uses(c, usage, &c->paths, *path, &disk->uses))
				strings_add_once(c->pool, &disk->unchecked, "signatures");
		}
		find_free_map(c, usage, disk);
		disk->in_use = disk->uses.count;
		if (strings_contain(&disk->unchecked, "signatures"))
			c->machine->signatures_checked = false;
	}
	spread_over_drives(c);
}
