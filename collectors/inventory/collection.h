/* An inventory that is being taken, and the collectors that add to it. */
#ifndef RIGFIT_COLLECTORS_INVENTORY_COLLECTION_H
#define RIGFIT_COLLECTORS_INVENTORY_COLLECTION_H

#include "collectors/block.h"
#include "model/data/machine.h"

/* A capture keeps hwloc's picture of the machine in this file. */
#define TOPOLOGY_FILE "/hwloc.xml"

/* HOST:CHANNEL:TARGET:LUN, as a pattern. */
#define SCSI_ADDRESS "[0-9]*:*:*:*"

/* A volume of an external array that is cabled as if it were a drive. */
#define TRANSPORT_ARRAY "sas-array"

struct collect_options {
	bool with_uses; /* read the start and end of every disk, if allowed, to see what is on it */
	const char *fio_version; /* NULL: ask fio */
};

struct collection {
	struct pool *pool;
	const struct sysroot *root;
	struct machine *machine;
	struct strings *warnings;
	struct collect_options options;
	struct settings
		disk_places; /* each path's name and folder, by whichever route it was found */
	struct block_devices paths; /* those, and their partitions */
};

void collect_host(struct collection *c);
void collect_cpu_counts(struct collection *c);
void collect_cards(struct collection *c);
void collect_topology(struct collection *c);
void collect_disks(struct collection *c);
void collect_positions(struct collection *c);
void collect_uses(struct collection *c);

/* As /proc/cpuinfo has it; a number that is not there is NaN. */
struct cpu_signature {
	const char *vendor;
	double family;
	double model;
	double stepping;
};

/* NULL unless it is known for certain. `brand` is the CPU's own name, or NULL. */
const char *codename_of(const struct cpu_signature *cpu, const char *brand);

/* Sets the transport of one path to a disk, whose name, model and card are known. */
void transport_read(struct collection *c, const char *folder, struct disk *path);

/* Whether the kernel's name alone shows a remote disk, as "rbd0" does. */
bool transport_is_remote_name(const char *name);

/* The folders of a namespace's controllers. A multipath one hangs under its subsystem instead. */
struct strings transport_nvme_controllers(struct collection *c, const char *folder);

/* After its transport: sets the path's drive, or finds that it is a volume of an array. */
void drives_read(struct collection *c, const char *folder, struct disk *path);

/* hwloc's picture of this machine, as XML; NULL if it has none. */
const char *topology_export(struct pool *pool);

/* The card at this PCI address, added with nothing known if it is new. */
struct card *collection_card(struct collection *c, const char *address, unsigned pci_class);

/* A SAS port and its lanes, from its folder. */
struct sas_port collection_port(struct collection *c, const char *folder);

/* The enclosure with this id, likewise. */
struct shelf *collection_shelf(struct collection *c, const char *id, const char *card);

/* The enclosure and bay of a SCSI device, from SES or else from the SAS card. */
const char *collection_enclosure_of(struct collection *c, const char *scsi_device, double *bay);

#endif
