/* A machine's storage hardware. A figure that could not be read is NaN, and a text NULL. */
#ifndef RIGFIT_MODEL_DATA_MACHINE_H
#define RIGFIT_MODEL_DATA_MACHINE_H

#include <stdint.h>

#include "base/lists.h"

struct cpu_info {
	const char *model;
	const char *codename;
	const char *governor;
	const char *smt; /* "on", "off", "notsupported" and so on */
	double sockets;
	double cores;
	double threads;
	double numa_nodes;
};

struct pcie_link {
	double speed_gts;
	double width;
	double max_speed_gts;
	double max_width;
};

/* One or, for a wide port, several phys. */
struct sas_port {
	const char *name;
	const char *attached; /* the expander or end device at its far end */
	double width;
	double lane_gbit; /* the slowest lane's */
};

enum card_kind {
	CARD_OTHER,
	CARD_SCSI,
	CARD_SAS,
	CARD_RAID,
	CARD_SATA,
	CARD_NVME,
};

/* Indexed by kind; ends with NULL. */
extern const char *const card_kind_names[];

struct card {
	const char *address; /* on the PCI bus */
	const char *place;   /* its folder in sysfs */
	enum card_kind kind;
	const char *model;
	const char *pci_id;
	const char *driver;
	const char *firmware;
	const char *host; /* its first SCSI host */
	double queue_depth;
	double numa_node;
	const char *local_cpus;
	struct pcie_link link;
	unsigned phys;
	struct {
		struct sas_port *items;
		size_t count;
	} ports;
	struct strings error_files; /* every phy's error counters, its expanders' too */
};

struct expander {
	const char *name;
	const char *card;
	const char *parent; /* NULL if it is cabled to the card */
	unsigned depth;	    /* from 1 */
	const char *sas_address;
	const char *model;
	const char *firmware;
	const char *enclosure;
	struct sas_port uplink;
};

/* An enclosure as the machine sees it; a recipe's enclosure is the user's word for one. */
struct shelf {
	const char *id;
	const char *card;
	const char *upstream; /* the enclosure before it in the chain */
	const char *model;
	const char *firmware;
	double position;
	double bays;
};

struct disk {
	const char *name;	 /* of its nearest path */
	struct strings paths;	 /* the kernel's name for each */
	const char *stable_path; /* under /dev/disk/by-id */
	const char *id;
	const char *serial;
	const char *model;
	const char *firmware;
	const char *transport;
	const char *scheduler;
	const char *write_cache;
	uint64_t bytes;
	bool can_discard;
	const char *card;
	const char *expander;
	double expander_depth;
	const char *enclosure;
	double bay;
	double position;
	bool in_use;
	struct strings uses;
	bool measured; /* a run's figures depend on it */
};

struct md_array {
	const char *name;
	const char *level;     /* "raid5" or "container"; NULL for another inactive array */
	const char *metadata;  /* "1.2", "external:imsm" */
	const char *container; /* for a VROC or DDF volume */
	bool active;
	bool degraded;
	bool syncing;		 /* under way, or waiting for its turn */
	const char *sync_action; /* "resync", "recovery", "check", "repair" or "reshape" */
	const char *sync_wait;	 /* "DELAYED", "PENDING" or "REMOTE"; NULL once it runs */
	double sync_percent;
	struct strings members;
	struct strings faulty; /* those of the members that are */
	struct strings spares;
};

struct md_arrays {
	struct md_array *items;
	size_t count;
};

struct machine {
	const char *kernel; /* NULL if nothing is known of the machine */
	const char *fio;
	const char *mdadm;
	bool is_virtual;
	bool signatures_checked; /* whether `in_use` covers what is written on the disks */
	struct cpu_info cpu;
	struct {
		struct card *items;
		size_t count;
	} cards;
	struct {
		struct expander *items;
		size_t count;
	} expanders;
	struct {
		struct shelf *items;
		size_t count;
	} shelves;
	struct {
		struct disk *items;
		size_t count;
	} disks;
	struct md_arrays arrays;
};

/* Each is NULL when absent, or asked for NULL. A disk is found by the name of any of its paths. */
struct card *machine_card(const struct machine *machine, const char *address);
struct expander *machine_expander(const struct machine *machine, const char *name);
struct shelf *machine_shelf(const struct machine *machine, const char *id);
struct disk *machine_disk(const struct machine *machine, const char *name);

/* What the link carries in one direction, after its line code. */
double pcie_bytes_per_s(const struct pcie_link *link);
double sas_bytes_per_s(const struct sas_port *port);

/* "PCIe 8 GT/s x8", with what it could do if that is more; NULL if unknown. */
const char *pcie_describe(struct pool *pool, const struct pcie_link *link);

/* "4 x 12 Gbit"; NULL if unknown. */
const char *sas_describe(struct pool *pool, const struct sas_port *port);

#endif
