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
	double width;	      /* its live lanes */
	double lane_gbit;     /* the slowest one's */
	double bytes_per_s;   /* of all of them, in one direction */
	unsigned dead_lanes;
};

/* A PCIe port or switch between a card and the CPU. */
struct bridge {
	const char *address;
	struct pcie_link link;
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
	struct {
		struct bridge *items; /* from the card upwards */
		size_t count;
	} bridges;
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

/* One path to a disk. */
struct route {
	const char *name; /* the kernel's */
	const char *card;
	const char *expander;
	struct sas_port port; /* the disk's own */
	double position;
	bool measured;
};

struct routes {
	struct route *items;
	size_t count;
};

#define ZONED_HOST_MANAGED "host-managed"

struct disk {
	const char *name;	  /* of its nearest path */
	struct strings paths;	  /* the kernel's name for each */
	const char *stable_path;  /* under /dev/disk/by-id */
	const char *stable_route; /* the path that it leads to; NULL for a multipath map */
	struct routes routes;	  /* empty in older files */
	const char *id;
	const char
		*drive; /* shared by an NVMe drive's namespaces, or by two actuators; else NULL */
	const char *serial;
	const char *model;
	const char *firmware;
	const char *transport;
	bool is_remote;	    /* on any path */
	const char *medium; /* "ssd" or "hdd" */
	const char *zoned;  /* how, in the kernel's word; NULL if it is not */
	double sector_bytes;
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
	struct strings unchecked; /* kinds of use that could not be seen */
	const char *free_map;	  /* the multipath device that holds it, if nothing uses that */
	bool measured;		  /* a run's figures depend on it */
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

/* Whether nothing uses it, or nothing but a multipath map that is unused itself. */
bool disk_is_free(const struct disk *disk);

/* The route of this name, or the disk's nearest for NULL. Its card is NULL if it is not known. */
struct route disk_route(const struct disk *disk, const char *name);

/* What the link carries in one direction, after its line code. */
double pcie_bytes_per_s(const struct pcie_link *link);
double sas_bytes_per_s(const struct sas_port *port);

/* "PCIe 8 GT/s x8", with what it could do if that is more; NULL if unknown. */
const char *pcie_describe(struct pool *pool, const struct pcie_link *link);

/* A lane's share of that, from its rate. */
double sas_lane_bytes_per_s(double gbit);

/* "4 x 12 Gbit", with what is wrong with its lanes; NULL if unknown. */
const char *sas_describe(struct pool *pool, const struct sas_port *port);

/* Whether a lane is dead, or slower than another. */
bool sas_is_degraded(const struct sas_port *port);

/* Whether it runs below what its device could do. */
bool pcie_is_degraded(const struct pcie_link *link);

#endif
