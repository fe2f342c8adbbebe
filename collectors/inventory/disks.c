/* Disks: what each is, and where it is plugged in. Several paths to one disk make one entry. */
#include <math.h>
#include <string.h>

#include "base/os/path.h"
#include "base/words.h"
#include "collectors/inventory/collection.h"
#include "collectors/usage.h"

#define TEXT(...) sysroot_text(c->pool, c->root, __VA_ARGS__)

static bool is_disk_name(const char *name)
{
	static const char *const prefixes[] = { "sd", "nvme", "vd", "xvd", "hd", "cciss" };

	for (size_t i = 0; i < COUNT_OF(prefixes); i++)
		if (words_start_with(name, prefixes[i]))
			return true;
	return transport_is_remote_name(name);
}

static const char *bus_place(struct collection *c, const char *folder)
{
	if (!strstr(folder, "/nvme-subsystem/"))
		return folder;

	const struct strings controllers = transport_nvme_controllers(c, folder);

	EACH(controller, controllers)
		if (strstr(*controller, "/pci"))
			return *controller;
	return folder;
}

/* These drivers hang every disk flat under their host, whatever lies between. */
static bool hides_cabling(const struct card *card, const char *folder)
{
	static const char *const drivers[] = { "smartpqi", "hpsa", NULL };

	return strstr(folder, "/scsi_host/") ||
	       (card->driver && words_index(drivers, card->driver) >= 0);
}

static struct route route_of(struct collection *c, const struct disk *path, const char *folder)
{
	const char *end_device = strstr(folder, "/end_device-");

	return (struct route){
		path->name,
		path->card,
		path->expander,
		end_device
			? collection_port(
				  c, pool_strndup(c->pool, folder, (size_t)(end_device - folder)))
			: (struct sas_port){ .width = NAN, .lane_gbit = NAN, .bytes_per_s = NAN },
		NAN,
		false
	};
}

static void locate(struct collection *c, const char *folder, struct disk *disk)
{
	static const char *const cabled[] = { "sas", "sata", "nvme", NULL };
	const struct strings parts = strings_split(c->pool, bus_place(c, folder), "/");

	EACH(part, parts) {
		if (machine_card(c->machine, *part))
			disk->card = *part;
		else if (machine_expander(c->machine, *part))
			disk->expander = *part;
	}
	transport_read(c, folder, disk);
	drives_read(c, folder, disk);
	if (disk->expander)
		disk->expander_depth = machine_expander(c->machine, disk->expander)->depth;
	else if (disk->card && disk->transport && words_index(cabled, disk->transport) >= 0 &&
		 !hides_cabling(machine_card(c->machine, disk->card), folder))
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

/* Only SCSI and NVMe ask the disk. Other drivers say the same of all that they serve. */
static const char *medium_of(struct collection *c, const char *name, const char *folder)
{
	const double rotational = sysroot_number(c->pool, c->root, "%s/queue/rotational", folder);

	if (isnan(rotational) || !(words_start_with(name, "sd") || words_start_with(name, "nvme")))
		return NULL;
	return rotational > 0 ? "hdd" : "ssd";
}

static struct disk read_path(struct collection *c, const struct block_device *block,
			     const char *folder)
{
	const char *revision = TEXT("%s/device/rev", folder);
	struct disk disk = {
		.name = block->name,
		.id = block->id,
		.serial = block->serial,
		.model = words_squeeze(c->pool, TEXT("%s/device/model", folder)),
		.firmware = revision ? revision : TEXT("%s/device/firmware_rev", folder),
		.medium = medium_of(c, block->name, folder),
		.zoned = block_zoned(c->pool, c->root, folder),
		.sector_bytes =
			sysroot_figure(c->pool, c->root, "%s/queue/logical_block_size", folder),
		.scheduler = chosen(c->pool, TEXT("%s/queue/scheduler", folder)),
		.write_cache = TEXT("%s/queue/write_cache", folder),
		.bytes = block->bytes,
		.can_discard =
			sysroot_number(c->pool, c->root, "%s/queue/discard_max_bytes", folder) > 0,
		.expander_depth = NAN,
		.bay = NAN,
		.position = NAN,
	};

	locate(c, folder, &disk);
	return disk;
}

static void add_path(struct collection *c, const struct block_device *block, const char *folder)
{
	struct disk path = read_path(c, block, folder);
	const struct route route = route_of(c, &path, folder);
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
	} else if (path.is_remote != disk->is_remote ? path.is_remote
						     : path.expander_depth < disk->expander_depth) {
		/* A remote path speaks for the disk, and of the others the nearest. */
		path.paths = disk->paths;
		path.routes = disk->routes;
		*disk = path;
	}
	strings_add(c->pool, &disk->paths, block->name);
	*APPEND(c->pool, disk->routes) = route;
}

static bool shares_wwn(const struct disk *disk)
{
	return disk->id && strstr(disk->id, BLOCK_SHARED_WWN);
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

		/* A link that is named after a shared WWN may lead to either disk at the next boot.
		 */
		if (!disk ||
		    (shares_wwn(disk) && (by_number || words_start_with(*link, "scsi-3"))) ||
		    (!by_number && disk->stable_path))
			continue;
		disk->stable_path = path_join(c->pool, "/dev/disk/by-id", *link);
		disk->stable_route = path_name(target);
	}
}

static void add_place(struct collection *c, const char *name, const char *folder)
{
	const char *above = folder ? path_name(path_directory(c->pool, folder)) : "";

	/* A partition lies in its disk's folder. */
	if (*above && is_disk_name(name) && !usage_is_on(name, above) &&
	    !settings_find(&c->disk_places, name))
		*APPEND(c->pool, c->disk_places) = (struct setting){ name, folder, 0 };
}

/* A partial capture may have a disk in any one of these alone. */
static void add_places(struct collection *c)
{
	static const char *const lists[] = { "/sys/block", "/sys/class/block" };
	const struct strings controllers = sysroot_list(c->pool, c->root, "/sys/class/nvme");

	for (size_t i = 0; i < COUNT_OF(lists); i++) {
		const struct strings names = sysroot_list(c->pool, c->root, "%s", lists[i]);

		EACH(name, names)
			add_place(c, *name,
				  sysroot_resolve(c->pool, c->root, "%s/%s", lists[i], *name));
	}
	EACH(controller, controllers) {
		const struct strings names =
			sysroot_list(c->pool, c->root, "/sys/class/nvme/%s", *controller);

		EACH(name, names)
			if (words_start_with(*name, "nvme") && !strchr(*name, 'c'))
				add_place(c, *name,
					  sysroot_resolve(c->pool, c->root, "/sys/class/nvme/%s/%s",
							  *controller, *name));
	}
}

/* Its rows are "MAJOR MINOR KIB NAME", each disk before its partitions. */
static void add_listed_blocks(struct collection *c)
{
	const char *text = TEXT("/proc/partitions");
	const struct strings rows = strings_split(c->pool, text ? text : "", "\n");
	const char *disk = NULL;

	EACH(row, rows) {
		const struct strings cells = strings_split(c->pool, *row, " \t");
		const char *name = cells.count == 4 ? cells.items[3] : "";
		const bool is_partition = disk && usage_is_on(name, disk);
		double kib;

		if (!is_disk_name(name) || (words_start_with(name, "nvme") && strchr(name, 'c')) ||
		    !words_read_numbers(cells.items[2], &kib, 1))
			continue;
		disk = is_partition ? disk : name;
		if (!block_by_name(&c->paths, name))
			*APPEND(c->pool, c->paths) = (struct block_device){
				.name = name,
				.node = pool_printf(c->pool, "/dev/%s", name),
				.parent = is_partition ? disk : NULL,
				.bytes = (uint64_t)fmin(kib, 0x1p50) * 1024
			};
	}
}

static void warn_of_shared_wwns(struct collection *c)
{
	struct strings names = { 0 };

	EACH(disk, c->machine->disks)
		if (shares_wwn(disk))
			strings_add(c->pool, &names, disk->name);
	if (names.count)
		strings_addf(c->pool, c->warnings,
			     "these disks share a WWN with another, and are told apart by serial "
			     "number or size: %s",
			     strings_join(c->pool, &names, ", "));
}

void collect_disks(struct collection *c)
{
	add_places(c);
	EACH(place, c->disk_places)
		if (is_disk_name(place->key) &&
		    sysroot_number(c->pool, c->root, "%s/hidden", place->value) != 1)
			block_read_at(c->pool, c->root, place->key, place->value, &c->paths);
	block_tell_apart(c->pool, &c->paths);
	add_listed_blocks(c);
	/* nbd makes its devices before any is connected. */
	EACH(block, c->paths)
		if (!block->parent && (block->bytes || !transport_is_remote_name(block->name)))
			add_path(c, block,
				 settings_get(&c->disk_places, block->name,
					      pool_printf(c->pool, "/sys/block/%s", block->name)));
	add_stable_paths(c);
	warn_of_shared_wwns(c);
}
