/* Block devices, and what each of them is, from sysfs. */
#include "collectors/block.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>

#include "base/words.h"

#define SECTOR_BYTES 512
#define VPD_HEADER_BYTES 4

/* Devices pad their strings with blanks, and the kernel writes their zero bytes as "\0". */
static const char *tidy(struct pool *pool, const char *text)
{
	return words_squeeze(pool, words_replace(pool, text, "\\0", " "));
}

static const char *block_serial(struct pool *pool, const struct sysroot *root, const char *folder)
{
	const char *serial = sysroot_text(pool, root, "%s/device/serial", folder);

	if (!serial)
		serial = sysroot_text(pool, root, "%s/serial", folder);
	if (!serial)
		serial = sysroot_text_after(pool, root, VPD_HEADER_BYTES, "%s/device/vpd_pg80",
					    folder);
	return serial ? tidy(pool, serial) : NULL;
}

static const char *read_id(struct pool *pool, const struct sysroot *root, const char *folder)
{
	/* The first that exists. Under md/ and dm/ is what the volume was given when it was made.
	 */
	static const struct setting sources[] = {
		{ .key = "wwid", .value = "" },
		{ .key = "device/wwid", .value = "" },
		{ .key = "md/uuid", .value = "md." },
		{ .key = "dm/uuid", .value = "dm." },
	};

	for (size_t i = 0; i < COUNT_OF(sources); i++) {
		const char *text = sysroot_text(pool, root, "%s/%s", folder, sources[i].key);

		/* An array without a superblock has a UUID of zeros, and garbage names nothing. */
		if (text && text[strspn(text, "0-")] && *text != '?' && (text = tidy(pool, text)))
			return pool_printf(pool, "%s%s", sources[i].value, text);
	}

	const char *serial = block_serial(pool, root, folder);
	const char *file = sysroot_text(pool, root, "%s/loop/backing_file", folder);
	const double offset = sysroot_number(pool, root, "%s/loop/offset", folder);

	if (file)
		return pool_printf(pool, offset > 0 ? "loop.%s@%.0f" : "loop.%s", file, offset);
	return serial ? pool_printf(pool, "serial.%s", serial) : NULL;
}

static struct block_device read_device(struct pool *pool, const struct sysroot *root,
				       const char *name, const char *folder)
{
	const char *number = sysroot_text(pool, root, "%s/dev", folder);
	const double sectors = sysroot_number(pool, root, "%s/size", folder);
	struct block_device device = {
		.name = name,
		/* sysfs writes the slash of cciss/c0d0 as "!". */
		.node = pool_printf(pool, "/dev/%s", words_replace(pool, name, "!", "/")),
		.place = sysroot_resolve(pool, root, "%s", folder),
		.bytes = sectors > 0 && sectors < 0x1p53 ? (uint64_t)sectors * SECTOR_BYTES : 0,
		.read_only = sysroot_number(pool, root, "%s/ro", folder) == 1,
		.holders = sysroot_list(pool, root, "%s/holders", folder),
		.slaves = sysroot_list(pool, root, "%s/slaves", folder),
	};

	if (number && strchr(number, ':'))
		device.number = makedev((unsigned)strtoul(number, NULL, 10),
					(unsigned)strtoul(strchr(number, ':') + 1, NULL, 10));
	return device;
}

void block_read_at(struct pool *pool, const struct sysroot *root, const char *name,
		   const char *folder, struct block_devices *devices)
{
	const struct strings entries = sysroot_list(pool, root, "%s", folder);
	struct block_device disk = read_device(pool, root, name, folder);

	disk.id = read_id(pool, root, folder);
	disk.serial = block_serial(pool, root, folder);
	*APPEND(pool, *devices) = disk;
	EACH(entry, entries) {
		if (!words_start_with(*entry, name))
			continue;

		const char *inner = pool_printf(pool, "%s/%s", folder, *entry);
		struct block_device partition = read_device(pool, root, *entry, inner);

		partition.parent = name;
		if (disk.id)
			partition.id = pool_printf(pool, "%s@%.0f", disk.id,
						   sysroot_number(pool, root, "%s/start", inner));
		*APPEND(pool, *devices) = partition;
	}
}

static bool are_different(const struct block_device *a, const struct block_device *b)
{
	if (a->serial && b->serial)
		return !words_equal(a->serial, b->serial);
	return a->bytes && b->bytes && a->bytes != b->bytes;
}

void block_tell_apart(struct pool *pool, const struct block_devices *devices)
{
	const char **marks = pool_alloc(pool, devices->count + 1, sizeof(*marks));
	const char *mark = NULL;

	EACH(a, *devices)
		EACH(b, *devices)
			if (!a->parent && !b->parent && a->id && words_equal(a->id, b->id) &&
			    are_different(a, b))
				marks[a - devices->items] =
					a->serial ? a->serial
						  : pool_printf(pool, "%" PRIu64, a->bytes);
	EACH(device, *devices) {
		mark = device->parent ? mark : marks[device - devices->items];
		if (mark && device->id)
			device->id =
				pool_printf(pool, "%s" BLOCK_SHARED_WWN "%s", device->id, mark);
	}
}

struct block_devices block_read_named(struct pool *pool, const struct sysroot *root,
				      const struct strings *names)
{
	struct block_devices devices = { 0 };

	/* One path of a multipath NVMe namespace is hidden, and has no node. */
	EACH(name, *names)
		if (sysroot_number(pool, root, "/sys/block/%s/hidden", *name) != 1)
			block_read_at(pool, root, *name, pool_printf(pool, "/sys/block/%s", *name),
				      &devices);
	block_tell_apart(pool, &devices);
	return devices;
}

struct block_devices block_read(struct pool *pool, const struct sysroot *root)
{
	const struct strings names = sysroot_list(pool, root, "/sys/block");

	return block_read_named(pool, root, &names);
}

const struct block_device *block_by_name(const struct block_devices *devices, const char *name)
{
	EACH(device, *devices)
		if (words_equal(device->name, name))
			return device;
	return NULL;
}

const struct block_device *block_by_number(const struct block_devices *devices, dev_t number)
{
	EACH(device, *devices)
		if (number && device->number == number)
			return device;
	return NULL;
}

struct strings block_stack(struct pool *pool, const struct block_devices *devices,
			   const struct block_device *device)
{
	struct strings names = { 0 };

	strings_add(pool, &names, device->name);
	for (size_t i = 0; i < names.count; i++) {
		const struct block_device *layer = block_by_name(devices, names.items[i]);

		if (!layer)
			continue;
		if (layer->parent)
			strings_add_once(pool, &names, layer->parent);
		EACH(slave, layer->slaves)
			strings_add_once(pool, &names, *slave);
	}
	return names;
}

double block_queue(struct pool *pool, const struct sysroot *root, const struct block_device *device,
		   const char *name)
{
	return sysroot_number(pool, root, "/sys/block/%s/queue/%s",
			      device->parent ? device->parent : device->name, name);
}

const char *block_zoned(struct pool *pool, const struct sysroot *root, const char *folder)
{
	static const char *const models[] = { "host-managed", "host-aware", "drive-managed", NULL };
	const struct strings units = sysroot_list(pool, root, "%s/device/scsi_disk", folder);
	const char *said[] = {
		sysroot_text(pool, root, "%s/queue/zoned", folder),
		/* The queue says "none" of a zoned disk that the kernel drives as a plain one. */
		units.count ? sysroot_text(pool, root, "%s/device/scsi_disk/%s/zoned_cap", folder,
					   units.items[0])
			    : NULL,
	};

	for (size_t i = 0; i < COUNT_OF(said); i++)
		if (said[i] && words_index(models, said[i]) >= 0)
			return said[i];
	return NULL;
}

bool block_is_online(struct pool *pool, const struct sysroot *root, const char *name)
{
	const char *state = sysroot_text(pool, root, "/sys/block/%s/device/state", name);

	/* SCSI says "running", and NVMe "live"; other drivers have no state. */
	if (state)
		return words_equal(state, "running") || words_equal(state, "live");
	return sysroot_number(pool, root, "/sys/block/%s/size", name) > 0;
}
