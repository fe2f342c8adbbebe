/* How a disk is reached, and whether that leads out of this machine. */
#include <fnmatch.h>
#include <string.h>

#include "base/os/path.h"
#include "base/words.h"
#include "collectors/inventory/collection.h"

#define TEXT(...) sysroot_text(c->pool, c->root, __VA_ARGS__)

enum fact {
	FACT_NAME,	 /* the kernel's */
	FACT_PLACE,	 /* its folder under /sys/devices */
	FACT_PRODUCT,	 /* "VENDOR MODEL" */
	FACT_HOST_CLASS, /* the transport class of its SCSI host */
	FACT_FC_NAME,	 /* that host's symbolic name, if it is of Fibre Channel */
	FACT_DRIVER,	 /* "DRIVER HOST:CHANNEL:TARGET:LUN" */
	FACT_RAID_LEVEL,
	FACT_HANDLER,	/* the kernel's helper for an array's controllers */
	FACT_PROTOCOLS, /* of its SAS end device */
	FACTS,
};

struct clue {
	enum fact fact;
	const char *pattern;
	const char *transport;
};

/*
 * In each table the first row that matches holds. Behind ublk and tcm_loop is a program or a
 * target, whose storage cannot be seen.
 */
static const struct clue remote_clues[] = {
	{ FACT_NAME, "rbd[0-9]*", "rbd" },
	{ FACT_NAME, "nbd[0-9]*", "nbd" },
	{ FACT_NAME, "drbd[0-9]*", "drbd" },
	{ FACT_NAME, "rnbd[0-9]*", "rnbd" },
	{ FACT_NAME, "etherd!*", "aoe" },
	{ FACT_NAME, "ublkb[0-9]*", "ublk" },
	{ FACT_NAME, "dasd[a-z]*", "dasd" },
	{ FACT_NAME, "scini[a-z]*", "powerflex" },
	{ FACT_PLACE, "*/session[0-9]*/*", "iscsi" },
	{ FACT_HOST_CLASS, "iscsi_host", "iscsi" },
	{ FACT_FC_NAME, "* over *", "fcoe" },
	{ FACT_PLACE, "*/rport-*", "fc" },
	{ FACT_HOST_CLASS, "fc_host", "fc" },
	{ FACT_HOST_CLASS, "srp_host", "srp" },
	{ FACT_DRIVER, "ib_srp *", "srp" },
	{ FACT_PLACE, "*/tcm_loop_*", "tcm_loop" },
	{ FACT_PLACE, "*/vhci_hcd*", "usbip" },
	{ FACT_PLACE, "*/vdpa[0-9]*/*", "vdpa" },
	{ FACT_PLACE, "*/vduse/*", "vdpa" },
	{ FACT_PRODUCT, "*Elastic Block Stor*", "cloud" },
	{ FACT_PRODUCT, "*PersistentDisk", "cloud" },
	{ FACT_PRODUCT, "*nvme_card-pd", "cloud" },
	{ FACT_PRODUCT, "*MSFT NVMe Accelerator*", "cloud" },
	{ FACT_PRODUCT, "ORACLE BlockVolume", "cloud" },
	{ FACT_PRODUCT, "DELL MD3*", TRANSPORT_ARRAY },
	{ FACT_PRODUCT, "DellEMC ME[45]*", TRANSPORT_ARRAY },
	{ FACT_PRODUCT, "HP* MSA*", TRANSPORT_ARRAY },
	{ FACT_PRODUCT, "HP P2000*", TRANSPORT_ARRAY },
	{ FACT_PRODUCT, "IBM 2145*", TRANSPORT_ARRAY },
	{ FACT_PRODUCT, "* INF-01-00", TRANSPORT_ARRAY },
	{ FACT_HANDLER, "rdac", TRANSPORT_ARRAY },
	{ FACT_HANDLER, "emc", TRANSPORT_ARRAY },
	{ FACT_HANDLER, "hp_sw", TRANSPORT_ARRAY },
	{ 0 },
};

/* megaraid_sas has drives on channels 0 and 1, and volumes above. */
static const struct clue local_clues[] = {
	{ FACT_NAME, "nvme*", "nvme" },
	{ FACT_PLACE, "*/usb[0-9]*/*", "usb" },
	{ FACT_NAME, "cciss*", "raid" },
	{ FACT_DRIVER, "megaraid_sas *:[23]:*:*", "raid" },
	{ FACT_RAID_LEVEL, "RAID*", "raid" },
	{ FACT_PRODUCT, "*LOGICAL VOLUME", "raid" },
	{ FACT_PRODUCT, "*Logical Volume", "raid" },
	{ FACT_PROTOCOLS, "*sata*", "sata" },
	{ FACT_PROTOCOLS, "*stp*", "sata" },
	{ FACT_PLACE, "*/end_device-*", "sas" },
	{ FACT_PLACE, "*/ata[0-9]*/*", "sata" },
	{ FACT_NAME, "vd*", "virtio" },
	{ FACT_PLACE, "*/virtio[0-9]*/*", "virtio" },
	{ FACT_NAME, "xvd*", "xen" },
	{ FACT_PLACE, "*/vscsi-*", "xen" },
	{ FACT_DRIVER, "storvsc*", "hyperv" },
	{ FACT_DRIVER, "vmw_pvscsi *", "vmware" },
	{ 0 },
};

static const char *match(const struct clue *clues, const char *const facts[FACTS])
{
	for (const struct clue *clue = clues; clue->pattern; clue++)
		if (facts[clue->fact] && fnmatch(clue->pattern, facts[clue->fact], 0) == 0)
			return clue->transport;
	return NULL;
}

bool transport_is_remote_name(const char *name)
{
	return match(remote_clues, (const char *[FACTS]){ [FACT_NAME] = name });
}

/* The nearest folder above that has such a name; NULL if there is none. */
static const char *folder_above(struct pool *pool, const char *folder, const char *pattern)
{
	for (; strchr(folder + 1, '/'); folder = path_directory(pool, folder))
		if (fnmatch(pattern, path_name(folder), 0) == 0)
			return folder;
	return NULL;
}

static void read_host_facts(struct collection *c, const struct disk *path, const char *device,
			    const char *facts[FACTS])
{
	static const char *const classes[] = { "iscsi_host", "fc_host", "srp_host" };
	const char *host = folder_above(c->pool, device, "host[0-9]*");
	const struct card *card = machine_card(c->machine, path->card);

	if (!host)
		return;

	const char *name = path_name(host);
	const char *driver = TEXT("%s/scsi_host/%s/proc_name", host, name);

	for (size_t i = 0; i < COUNT_OF(classes); i++)
		if (sysroot_resolve(c->pool, c->root, "%s/%s", host, classes[i]) ||
		    sysroot_resolve(c->pool, c->root, "/sys/class/%s/%s", classes[i], name))
			facts[FACT_HOST_CLASS] = classes[i];
	facts[FACT_FC_NAME] = TEXT("%s/fc_host/%s/symbolic_name", host, name);
	if (!driver && card)
		driver = card->driver;
	if (driver)
		facts[FACT_DRIVER] = pool_printf(c->pool, "%s %s", driver, path_name(device));
}

static void read_scsi_facts(struct collection *c, const struct disk *path, const char *folder,
			    const char *facts[FACTS])
{
	const char *device = folder_above(c->pool, folder, SCSI_ADDRESS);
	const char *end_device = folder_above(c->pool, folder, "end_device-*");

	if (end_device)
		facts[FACT_PROTOCOLS] = TEXT("%s/sas_device/%s/target_port_protocols", end_device,
					     path_name(end_device));
	if (!device)
		return;
	facts[FACT_RAID_LEVEL] = TEXT("%s/raid_level", device);
	facts[FACT_HANDLER] = TEXT("%s/dh_state", device);
	read_host_facts(c, path, device, facts);
}

/* NULL for a controller on this machine's own bus. */
static const char *fabric_of(struct collection *c, const char *controller)
{
	static const char *const buses[] = { "pcie", "apple-nvme", NULL };
	const char *name = TEXT("%s/transport", controller);

	if (name && !name[strspn(name, "abcdefghijklmnopqrstuvwxyz_-")])
		return words_index(buses, name) < 0 ? pool_printf(c->pool, "nvme-%s", name) : NULL;
	return strstr(controller, "/nvme-fabrics/") ? "nvme-of" : NULL;
}

struct strings transport_nvme_controllers(struct collection *c, const char *folder)
{
	const char *parent = path_directory(c->pool, folder);
	struct strings controllers = { 0 };

	if (!strstr(folder, "/nvme-subsystem/")) {
		const char *device = sysroot_resolve(c->pool, c->root, "%s/device", folder);

		strings_add(c->pool, &controllers, device ? device : parent);
		return controllers;
	}

	const struct strings entries = sysroot_list(c->pool, c->root, "%s", parent);

	EACH(entry, entries) {
		const char *controller =
			words_start_with(*entry, "nvme") && !strchr(*entry + 1, 'n')
				? sysroot_resolve(c->pool, c->root, "%s/%s", parent, *entry)
				: NULL;

		if (controller)
			strings_add(c->pool, &controllers, controller);
	}
	return controllers;
}

/*
 * One path over a fabric shows that other hosts can reach it. And only a fabric's namespace
 * outlives its last controller, while it waits for one to come back.
 */
static const char *nvme_fabric(struct collection *c, const char *folder)
{
	const struct strings controllers = transport_nvme_controllers(c, folder);

	EACH(controller, controllers) {
		const char *fabric = fabric_of(c, *controller);

		if (fabric)
			return fabric;
	}
	return controllers.count ? NULL : "nvme-of";
}

void transport_read(struct collection *c, const char *folder, struct disk *path)
{
	const char *vendor = TEXT("%s/device/vendor", folder);
	const char *facts[FACTS] = {
		[FACT_NAME] = path->name,
		[FACT_PLACE] = folder,
		[FACT_PRODUCT] = pool_printf(c->pool, "%s %s", vendor ? vendor : "",
					     path->model ? path->model : ""),
	};
	const char *remote = words_start_with(path->name, "nvme") ? nvme_fabric(c, folder) : NULL;

	read_scsi_facts(c, path, folder, facts);
	if (!remote)
		remote = match(remote_clues, facts);
	path->is_remote = remote;
	path->transport = remote ? remote : match(local_clues, facts);
}
