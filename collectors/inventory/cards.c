/* Walks the PCI tree in sysfs for storage cards, and each card's SAS tree for ports and expanders.
 */
#include <ctype.h>
#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/os/path.h"
#include "base/words.h"
#include "collectors/inventory/collection.h"

#define PCI_ADDRESS "*[0-9a-f]:[0-9a-f][0-9a-f]:[0-9a-f][0-9a-f].[0-7]"
#define PCI_STORAGE 0x01
#define DEEPEST 64
#define MOST_GBIT 1000

/* Where the walk is. */
struct spot {
	const char *folder;
	const char *card;
	const char *expander;
	struct sas_port port;
	unsigned depth;
};

#define TEXT(...) sysroot_text(c->pool, c->root, __VA_ARGS__)

struct card *collection_card(struct collection *c, const char *address, unsigned pci_class)
{
	/* By subclass: SCSI, IDE, floppy, IPI, RAID, ATA, SATA, SAS, NVM. */
	static const enum card_kind kinds[] = { CARD_SCSI,  CARD_SATA, CARD_OTHER,
						CARD_OTHER, CARD_RAID, CARD_SATA,
						CARD_SATA,  CARD_SAS,  CARD_NVME };
	struct card *card = machine_card(c->machine, address);
	const unsigned subclass = pci_class & 0xff;

	if (card)
		return card;
	card = APPEND(c->pool, c->machine->cards);
	*card = (struct card){
		.address = address,
		.kind = pci_class >> 8 == PCI_STORAGE && subclass < COUNT_OF(kinds)
				? kinds[subclass]
				: CARD_OTHER,
		.queue_depth = NAN,
		.numa_node = NAN,
		.link = { NAN, NAN, NAN, NAN },
	};
	return card;
}

static unsigned hexadecimal(const char *text)
{
	return text ? (unsigned)strtoul(text, NULL, 16) : 0;
}

static bool is_named(const char *name, const char *pattern)
{
	return fnmatch(pattern, name, 0) == 0;
}

static struct pcie_link read_link(struct collection *c, const char *folder)
{
	return (struct pcie_link){
		sysroot_figure(c->pool, c->root, "%s/current_link_speed", folder),
		sysroot_figure(c->pool, c->root, "%s/current_link_width", folder),
		sysroot_figure(c->pool, c->root, "%s/max_link_speed", folder),
		sysroot_figure(c->pool, c->root, "%s/max_link_width", folder),
	};
}

static void read_card(struct collection *c, const char *folder)
{
	struct card *card =
		collection_card(c, path_name(folder), hexadecimal(TEXT("%s/class", folder)) >> 8);
	const char *driver = sysroot_link(c->pool, c->root, "%s/driver", folder);
	const double node = sysroot_number(c->pool, c->root, "%s/numa_node", folder);
	const unsigned vendor = hexadecimal(TEXT("%s/vendor", folder));

	if (card->place)
		return;
	card->place = folder;
	card->driver = driver ? path_name(driver) : NULL;
	card->numa_node = node >= 0 ? node : NAN;
	card->local_cpus = TEXT("%s/local_cpulist", folder);
	card->link = read_link(c, folder);
	for (const char *above = path_directory(c->pool, folder); strchr(above + 1, '/');
	     above = path_directory(c->pool, above))
		if (is_named(path_name(above), PCI_ADDRESS))
			*APPEND(c->pool, card->bridges) =
				(struct bridge){ path_name(above), read_link(c, above) };
	/* The subsystem tells apart the cards that share a chip. */
	if (vendor)
		card->pci_id = pool_printf(c->pool, "%04x:%04x %04x:%04x", vendor,
					   hexadecimal(TEXT("%s/device", folder)),
					   hexadecimal(TEXT("%s/subsystem_vendor", folder)),
					   hexadecimal(TEXT("%s/subsystem_device", folder)));
}

static void read_scsi_host(struct collection *c, struct card *card, const char *folder)
{
	/* mpt3sas, mptsas and mpi3mr; pm80xx and others; hpsa; smartpqi. megaraid_sas has none. */
	static const char *const firmware_files[] = { "version_fw", "fw_version",
						      "firmware_revision", "firmware_version" };
	const char *attributes = pool_printf(c->pool, "%s/scsi_host/%s", folder, path_name(folder));

	if (card->host)
		return;
	card->host = path_name(folder);
	card->model = words_squeeze(c->pool, TEXT("%s/board_name", attributes));
	card->queue_depth = sysroot_number(c->pool, c->root, "%s/can_queue", attributes);
	for (size_t i = 0; i < COUNT_OF(firmware_files) && !card->firmware; i++)
		card->firmware = TEXT("%s/%s", attributes, firmware_files[i]);
	if (!card->driver)
		card->driver = TEXT("%s/proc_name", attributes);
	if (TEXT("%s/ioc_reset_count", attributes))
		strings_addf(c->pool, &card->error_files, "%s/ioc_reset_count", attributes);
}

static void read_phy(struct collection *c, struct card *card, const struct spot *spot)
{
	static const char *const counters[] = { "invalid_dword_count",
						"running_disparity_error_count",
						"loss_of_dword_sync_count",
						"phy_reset_problem_count" };

	card->phys += !spot->expander;
	for (size_t i = 0; i < COUNT_OF(counters); i++)
		strings_addf(c->pool, &card->error_files, "%s/sas_phy/%s/%s", spot->folder,
			     path_name(spot->folder), counters[i]);
}

/* A lane that has dropped stays in its port, with a word such as "Unknown" for its rate. */
struct sas_port collection_port(struct collection *c, const char *folder)
{
	const struct strings entries = sysroot_list(c->pool, c->root, "%s", folder);
	struct sas_port port = { .name = path_name(folder), .lane_gbit = NAN };
	double unread = 0;

	EACH(entry, entries) {
		if (words_start_with(*entry, "expander-") ||
		    words_start_with(*entry, "end_device-"))
			port.attached = *entry;
		if (!words_start_with(*entry, "phy-"))
			continue;

		const char *rate =
			TEXT("%s/%s/sas_phy/%s/negotiated_linkrate", folder, *entry, *entry);
		const double gbit = rate ? strtod(rate, NULL) : 0;

		if (gbit > 0 && gbit < MOST_GBIT) {
			port.width++;
			port.lane_gbit = fmin(port.lane_gbit, gbit);
			port.bytes_per_s += sas_lane_bytes_per_s(gbit);
		} else if (rate && isalpha((unsigned char)*rate)) {
			port.dead_lanes++;
		} else {
			unread++;
		}
	}
	/* With no live lane it could not be there at all, so its driver does not tell the rates. */
	if (port.width == 0) {
		unread += port.dead_lanes;
		port.dead_lanes = 0;
	}
	port.bytes_per_s += unread * sas_lane_bytes_per_s(port.lane_gbit);
	port.width = port.width + unread > 0 ? port.width + unread : NAN;
	return port;
}

static const char *vendor_and_product(struct collection *c, const char *vendor, const char *product)
{
	return product ? words_squeeze(c->pool,
				       pool_printf(c->pool, "%s %s", vendor ? vendor : "", product))
		       : NULL;
}

static void read_expander(struct collection *c, const struct spot *spot)
{
	const char *name = path_name(spot->folder);
	const char *attributes = pool_printf(c->pool, "%s/sas_expander/%s", spot->folder, name);
	const struct expander *parent = machine_expander(c->machine, spot->expander);
	const struct expander expander = {
		.name = name,
		.card = spot->card,
		.parent = spot->expander,
		.depth = parent ? parent->depth + 1 : 1,
		.sas_address = TEXT("%s/sas_device/%s/sas_address", spot->folder, name),
		.model = vendor_and_product(c, TEXT("%s/vendor_id", attributes),
					    TEXT("%s/product_id", attributes)),
		.firmware = TEXT("%s/product_rev", attributes),
		.uplink = spot->port,
	};

	*APPEND(c->pool, c->machine->expanders) = expander;
}

/* An SES device: .../H:C:T:L/enclosure/H:C:T:L, with a folder for each bay. */
static void read_ses(struct collection *c, const struct spot *spot)
{
	const char *device = path_directory(c->pool, spot->folder);
	const char *folder = path_join(c->pool, spot->folder, path_name(device));
	const struct strings components = sysroot_list(c->pool, c->root, "%s", folder);
	double bay;
	const char *id = collection_enclosure_of(c, device, &bay);

	if (!id)
		return;

	struct shelf *shelf = collection_shelf(c, id, spot->card);
	struct expander *expander = machine_expander(c->machine, spot->expander);
	double bays = 0;

	shelf->model = vendor_and_product(c, TEXT("%s/vendor", device), TEXT("%s/model", device));
	shelf->firmware = TEXT("%s/rev", device);
	EACH(component, components) {
		const char *type = TEXT("%s/%s/type", folder, *component);

		bays += type && words_end_with(type, "device");
	}
	if (bays > 0)
		shelf->bays = fmax(shelf->bays, bays);
	if (expander)
		expander->enclosure = id;
}

/* Reads what the folder stands for, and returns whether anything of interest can lie below it. */
static bool visit(struct collection *c, struct spot *spot)
{
	static const char *const passages[] = { "pci*:*",  "ata[0-9]*",	   "virtio[0-9]*",
						"target*", "end_device-*", SCSI_ADDRESS,
						"nvme",	   "block",	   "session[0-9]*",
						"rport-*", "vport-*" };
	const char *name = path_name(spot->folder);
	const char *parent = path_directory(c->pool, spot->folder);
	struct card *card = machine_card(c->machine, spot->card);

	if (is_named(name, PCI_ADDRESS)) {
		spot->card = name;
		if (hexadecimal(TEXT("%s/class", spot->folder)) >> 16 == PCI_STORAGE)
			read_card(c, spot->folder);
		return true;
	}
	/* A capture may lack the class, and a SCSI host or an NVMe controller proves a card as
	 * well. */
	if ((is_named(name, "host[0-9]*") || words_equal(name, "nvme")) &&
	    words_equal(path_name(parent), spot->card)) {
		read_card(c, parent);
		card = machine_card(c->machine, spot->card);
		if (card && words_equal(name, "nvme"))
			card->kind = CARD_NVME;
	}
	if (words_equal(path_name(parent), "block") ||
	    (is_named(name, "nvme*n*") && !is_named(name, "nvme*c*"))) {
		*APPEND(c->pool, c->disk_places) = (struct setting){ name, spot->folder, 0 };
		return false;
	}
	if (card && is_named(name, "host[0-9]*")) {
		read_scsi_host(c, card, spot->folder);
	} else if (card && is_named(name, "nvme[0-9]*") && words_equal(path_name(parent), "nvme")) {
		card->model = TEXT("%s/model", spot->folder);
		card->firmware = TEXT("%s/firmware_rev", spot->folder);
	} else if (card && is_named(name, "port-*")) {
		spot->port = collection_port(c, spot->folder);
		if (!spot->expander)
			*APPEND(c->pool, card->ports) = spot->port;
	} else if (is_named(name, "expander-*")) {
		read_expander(c, spot);
		spot->expander = name;
	} else {
		if (card && is_named(name, "phy-*"))
			read_phy(c, card, spot);
		if (words_equal(name, "enclosure"))
			read_ses(c, spot);
		for (size_t i = 0; i < COUNT_OF(passages); i++)
			if (is_named(name, passages[i]))
				return true;
		return false;
	}
	return true;
}

static void walk(struct collection *c, const struct spot *here)
{
	const struct strings names = sysroot_folders(c->pool, c->root, "%s", here->folder);

	EACH(name, names) {
		struct spot below = *here;

		below.folder = path_join(c->pool, here->folder, *name);
		if (++below.depth < DEEPEST && visit(c, &below))
			walk(c, &below);
	}
}

void collect_cards(struct collection *c)
{
	/* On Arm servers the PCI roots hang under platform devices. */
	const struct strings platforms = sysroot_folders(c->pool, c->root, "/sys/devices/platform");
	const struct sas_port none = { .width = NAN, .lane_gbit = NAN };

	walk(c, &(struct spot){ .folder = "/sys/devices", .port = none });
	EACH(platform, platforms)
		walk(c, &(struct spot){
				.folder = path_join(c->pool, "/sys/devices/platform", *platform),
				.port = none });
	EACH(card, c->machine->cards)
		if (card->ports.count && card->kind != CARD_RAID)
			card->kind = CARD_SAS;
}
