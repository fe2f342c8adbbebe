/* Why each disk of the inventory is not free. */
#include <string.h>

#include "base/words.h"
#include "collectors/inventory/collection.h"
#include "collectors/signature.h"
#include "collectors/usage.h"

/* udev has probed every disk as root, and anyone may read what it found. */
static bool ask_udev(struct collection *c, const char *name, struct strings *uses)
{
	static const char *const keys[] = { "E:ID_FS_TYPE=", "E:ID_PART_TABLE_TYPE=" };
	const char *number = sysroot_text(c->pool, c->root, "/sys/block/%s/dev", name);
	const char *record =
		number ? sysroot_text(c->pool, c->root, "/run/udev/data/b%s", number) : NULL;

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

static void add_signatures(struct collection *c, const struct block_device *block,
			   struct strings *uses)
{
	struct signatures signatures;
	struct error unreadable;

	/* udev is asked in any case, so that a capture has its answer. */
	struct strings said = { 0 };
	const bool udev_knows = ask_udev(c, block->name, &said);

	if (sysroot_is_live(c->root) &&
	    signatures_read(c->pool, block->node, &signatures, &unreadable)) {
		said.count = 0;
		EACH(signature, signatures)
			strings_addf(c->pool, &said, "carries %s",
				     signature_describe(c->pool, signature));
	} else if (!udev_knows) {
		c->machine->signatures_checked = false;
	}
	EACH(use, said)
		strings_add_once(c->pool, uses, *use);
}

/* "sda" and "sda1" are on sda; "sdaa" is not. */
static bool is_on(const char *member, const char *disk)
{
	if (!words_start_with(member, disk))
		return false;

	const char *rest = member + strlen(disk);
	const bool ends_in_digit = strchr("0123456789", disk[strlen(disk) - 1]);

	if (ends_in_digit && *rest && *rest++ != 'p')
		return false;
	return !rest[strspn(rest, "0123456789")];
}

static void add_path_uses(struct collection *c, const struct usage *usage,
			  const struct block_devices *blocks, const char *name,
			  struct strings *uses)
{
	struct strings found = { 0 };

	EACH(block, *blocks) {
		if (words_equal(block->name, name)) {
			usage_of_device(c->pool, usage, block, NULL, &found);
			add_signatures(c, block, &found);
			if (block->read_only)
				strings_add(c->pool, &found, "is read-only");
		} else if (words_equal(block->parent, name)) {
			struct strings inner = { 0 };

			usage_of_device(c->pool, usage, block, NULL, &inner);
			strings_add(c->pool, &found, usage_of_partition(c->pool, block, &inner));
		}
	}
	EACH(array, c->machine->arrays)
		EACH(member, array->members)
			if (!found.count && is_on(*member, name))
				strings_addf(c->pool, &found, "is held by %s (md)", array->name);
	EACH(use, found)
		strings_add_once(c->pool, uses, *use);
}

void collect_uses(struct collection *c)
{
	if (!c->options.with_uses)
		return;

	const struct block_devices blocks = block_read(c->pool, c->root);
	const struct usage *usage = usage_read(c->pool, c->root);

	c->machine->signatures_checked = true;
	EACH(disk, c->machine->disks) {
		EACH(path, disk->paths)
			add_path_uses(c, usage, &blocks, *path, &disk->uses);
		disk->in_use = disk->uses.count;
	}
}
