/* Disks: what each is, and where it is plugged in. Several paths to one disk make one entry. */
#include <math.h>
#include <string.h>

#include "base/os/path.h"
#include "base/words.h"
#include "collectors/block.h"
#include "collectors/inventory/collection.h"

#define TEXT(...) sysroot_text(c->pool, c->root, __VA_ARGS__)

static bool is_disk_name(const char *name)
{
	static const char *const prefixes[] = { "sd", "nvme", "vd", "xvd", "hd", "cciss" };

	for (size_t i = 0; i < COUNT_OF(prefixes); i++)
		if (words_start_with(name, prefixes[i]))
			return true;
	return false;
}

/* A multipath NVMe namespace hangs under its subsystem, which links to its controllers. */
static const char *bus_place(struct collection *c, const char *folder)
{
	const char *parent = path_directory(c->pool, folder);

	if (!strstr(folder, "/nvme-subsystem/"))
		return folder;

	const struct strings entries = sysroot_list(c->pool, c->root, "%s", parent);

	EACH(entry, entries) {
		const char *controller = sysroot_resolve(c->pool, c->root, "%s/%s", parent, *entry);

		if (controller && words_start_with(*entry, "nvme") && strstr(controller, "/pci"))
			return controller;
	}
	return folder;
}

static void locate(struct collection *c, const char *folder, struct disk *disk)
{
	const struct strings parts = strings_split(c->pool, bus_place(c, folder), "/");
	const char *end_device = NULL;

	EACH(part, parts) {
		if (machine_card(c->machine, *part))
			disk->card = *part;
		else if (machine_expander(c->machine, *part))
			disk->expander = *part;
		else if (words_start_with(*part, "end_device-"))
			end_device = *part;
		else if (words_start_with(*part, "ata"))
			disk->transport = "sata";
		else if (words_start_with(*part, "usb"))
			disk->transport = "usb";
	}
	if (words_start_with(disk->name, "nvme"))
		disk->transport = "nvme";
	if (end_device) {
		const char *protocols = TEXT("%.*s%s/sas_device/%s/target_port_protocols",
					     (int)(strstr(folder, end_device) - folder), folder,
					     end_device, end_device);

		disk->transport =
			protocols && (strstr(protocols, "sata") || strstr(protocols, "stp"))
				? "sata"
				: "sas";
	}
	if (disk->expander)
		disk->expander_depth = machine_expander(c->machine, disk->expander)->depth;
	else if (disk->card && disk->transport && !words_equal(disk->transport, "usb"))
		disk->expander_depth = 0;
	if (words_equal(path_name(path_directory(c->pool, folder)), "block"))
		disk->enclosure = collection_enclosure_of(
			c, path_directory(c->pool, path_directory(c->pool, folder)), &disk->bay);
}

/* "none [mq-deadline] kyber" */
static const char *chosen(struct pool *pool, const char *choices)
{
	const char *open = choices ? strchr(choices, '[') : NULL;

	return open ? pool_strndup(pool, open + 1, strcspn(open + 1, "]")) : choices;
}

static struct disk read_path(struct collection *c, const char *name, const char *folder)
{
	const struct block_device block = block_read_at(c->pool, c->root, name, folder);
	const char *revision = TEXT("%s/device/rev", folder);
	struct disk disk = {
		.name = name,
		.id = block.id,
		.serial = block_serial(c->pool, c->root, folder),
		.model = words_squeeze(c->pool, TEXT("%s/device/model", folder)),
		.firmware = revision ? revision : TEXT("%s/device/firmware_rev", folder),
		.scheduler = chosen(c->pool, TEXT("%s/queue/scheduler", folder)),
		.write_cache = TEXT("%s/queue/write_cache", folder),
		.bytes = block.bytes,
		.can_discard =
			sysroot_number(c->pool, c->root, "%s/queue/discard_max_bytes", folder) > 0,
		.expander_depth = NAN,
		.bay = NAN,
		.position = NAN,
	};

	locate(c, folder, &disk);
	return disk;
}

static void add_path(struct collection *c, const char *name, const char *folder)
{
	struct disk path = read_path(c, name, folder);
	struct expander *expander = machine_expander(c->machine, path.expander);
	struct disk *disk = NULL;

	if (expander && !expander->enclosure)
		expander->enclosure = path.enclosure;
	EACH(other, c->machine->disks)
		if (path.id && words_equal(other->id, path.id))
			disk = other;
	if (!disk) {
		disk = APPEND(c->pool, c->machine->disks);
		*disk = path;
	} else if (path.expander_depth < disk->expander_depth) {
		path.paths = disk->paths;
		*disk = path;
	}
	strings_add(c->pool, &disk->paths, name);
}

/* Never by-path: chained enclosures can give two disks the same one. */
static void add_stable_paths(struct collection *c)
{
	const struct strings links = sysroot_list(c->pool, c->root, "/dev/disk/by-id");

	EACH(link, links) {
		const char *target = sysroot_link(c->pool, c->root, "/dev/disk/by-id/%s", *link);
		struct disk *disk = target ? machine_disk(c->machine, path_name(target)) : NULL;
		const bool by_number =
			words_start_with(*link, "wwn-") || words_start_with(*link, "nvme-eui.");

		if (disk && (by_number || !disk->stable_path))
			disk->stable_path = path_join(c->pool, "/dev/disk/by-id", *link);
	}
}

void collect_disks(struct collection *c)
{
	const struct strings names = sysroot_list(c->pool, c->root, "/sys/block");

	/* A partial capture may have a disk in either tree alone. */
	EACH(name, names) {
		const char *folder = sysroot_resolve(c->pool, c->root, "/sys/block/%s", *name);

		if (folder && !settings_find(&c->disk_places, *name))
			*APPEND(c->pool, c->disk_places) = (struct setting){ *name, folder, 0 };
	}
	EACH(place, c->disk_places)
		if (is_disk_name(place->key) &&
		    sysroot_number(c->pool, c->root, "%s/hidden", place->value) != 1)
			add_path(c, place->key, place->value);
	add_stable_paths(c);
}
