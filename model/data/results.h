/* What a run measured. Here and in profiles, NaN and NULL stand for unknown. */
#ifndef RIGFIT_MODEL_DATA_RESULTS_H
#define RIGFIT_MODEL_DATA_RESULTS_H

#include <stdint.h>

#include "base/lists.h"
#include "model/data/machine.h"
#include "model/data/probe.h"
#include "model/data/stated.h"

/* No list in a stored file may be longer, and no object have more names. */
#define RESULTS_MOST_POINTS 100000U
#define RESULTS_MOST_WORKLOADS 4096U

enum storage {
	STORAGE_FILES,
	STORAGE_TARGETS,
	STORAGE_DISKS,
	STORAGE_REMOTE,
	STORAGE_IMPORTED,
	STORAGE_PUBLISHED,
};

/* Indexed by storage; ends with NULL. */
extern const char *const storage_names[];

struct rig {
	const char *name;
	enum storage storage;
	bool is_virtual; /* the machine runs under a hypervisor or an emulator */
	const char *level;
	unsigned disks_per_array;      /* 0: unknown */
	uint64_t disk_bytes;	       /* 0: unknown */
	unsigned arrays_per_enclosure; /* what a full enclosure holds */
	struct machine machine;
	struct stated limits;
	struct strings caveats; /* what everyone who uses the figures must be told */
	const char
		*measured_on; /* not stored: rig_describe() from before it was given other arrays */
};

/* fio's verdict on the run that came before the point. */
struct steady_state {
	const char *criterion; /* NULL if none was asked for */
	bool attained;
	double seconds;
	double reached; /* the criterion's last value */
};

struct latency {
	double mean_us;
	double p50_us;
	double p90_us;
	double p99_us;
	double p999_us;
};

/* The measured part of a point, in seconds since 1970. */
struct window {
	double from_s;
	double to_s;
};

/* Means over the window. A share is of all that the part could do. */
struct evidence {
	double busy_cores;
	double stolen_cores;
	double other_cores; /* of other programs, over the whole of fio's run */
	double cpu_share;
	double busiest_core_share;
	double clock_mhz;
	const char *md_thread; /* the busiest */
	double md_thread_share;
	double disk_busy_share; /* the mean over the disks */
	double idlest_busy_share;
	double disk_iops; /* these three are sums over the disks */
	double disk_read_bytes_per_s;
	double disk_write_bytes_per_s;
	bool disks_are_shared;	  /* between arrays */
	const char *slowest_disk; /* beside its peers: the disks of its array, or other bare ones */
	double slowest_busy_share;
	double slowest_ratio;	     /* its latency over the next slowest's */
	double slowest_steady_ratio; /* the least of that in any third of the window */
	double slowest_load_ratio;   /* its IOPS over its peers' mean */
	double slowest_requests;
	bool slowest_has_own_queue; /* it is an array by itself */
	double slowest_alone_ratio; /* its IOPS over its slowest peer's, when each was read by
				       itself */
	double fastest_disk_ratio;  /* the most IOPS of any disk, over its own */
	const char *sas_link;	    /* the fullest, by the expander that it leads to */
	double sas_link_share;
	const char *pcie_link;
	double pcie_link_share;
	double link_errors; /* phy errors and card resets, over the whole of fio's run */
	double pcie_errors;
};

extern const struct evidence evidence_unknown;

enum limit_kind {
	LIMIT_UNKNOWN,
	LIMIT_SSDS,
	LIMIT_SLOW_SSD,
	LIMIT_MD_THREAD,
	LIMIT_CPU,
	LIMIT_CARD,
	LIMIT_SAS_LINK,
	LIMIT_PCIE_LINK,
	LIMIT_PACE,
	LIMIT_KINDS,
};

/* Indexed by kind; ends with NULL. */
extern const char *const limit_names[];

struct limit {
	enum limit_kind kind;
	const char *evidence;
};

/* One load host's part of a point. */
struct host_share {
	const char *name;
	unsigned arrays;
	double seconds;
	double iops;
	double read_iops;
	double write_iops;
	double bytes_per_s;
	double latency_us;
	double latency_p99_us;
};

/* One run of fio. */
struct point {
	const char *id; /* the name of its folder */
	const char *workload;
	struct load load;
	unsigned repeat; /* from 1; 0 for a spot point */
	const char *time;
	const char *invalid; /* why fits leave it out; NULL for a good point */
	double seconds;
	double iops;
	double read_iops;
	double write_iops;
	double bytes_per_s;
	double latency_us;     /* the mean over all requests */
	double latency_p99_us; /* of reads or of writes, whichever is higher */
	struct latency read_latency;
	struct latency write_latency;
	double requests_in_flight; /* by Little's law */
	double cpu_cores;	   /* the whole machine's, less cpu_idle_cores */
	double cpu_idle_cores;
	unsigned jobs;		/* of an imported point; 0: unknown */
	unsigned files;		/* likewise */
	struct strings targets; /* its devices, files and folders; empty: unknown */
	struct window window;
	struct evidence evidence;
	struct limit limit;
	struct steady_state steady;
	const char *carried_from; /* the folder of the earlier run that measured it */
	const char *source;	  /* the file that it was imported from */
	struct strings warnings;
	struct {
		struct host_share *items;
		size_t count;
	} hosts;
};

struct points {
	struct point *items;
	size_t count;
};

struct moment {
	double time_s;
	double disk_iops;
	double user_cores;
	double system_cores;
	double interrupt_cores;
	double md_cores;
};

/* How one point went. */
struct timeline {
	struct moment *items;
	size_t count;
	const struct point *point;
};

struct timelines {
	struct timeline *items;
	size_t count;
};

struct workload {
	const char *name;
	struct settings options; /* fio's */
	const char *family;	 /* the section whose `vary` made it, or NULL */
	struct strings aliases;	 /* other names that it answers to */
};

struct workloads {
	struct workload *items;
	size_t count;
};

struct disk_record {
	const char *id;	   /* what it is known by: names change */
	const char *path;  /* where it was last seen */
	const char *place; /* its folder in sysfs then */
	uint64_t bytes;
};

enum array_state {
	ARRAY_PLANNED, /* or half made, or taken down */
	ARRAY_BUILT,
	ARRAY_PRECONDITIONED,
};

/* Indexed by state; ends with NULL. */
extern const char *const array_state_names[];

struct array_record {
	const char *name;
	const char *uuid; /* of the md array that rigfit made, or was about to */
	enum array_state state;
	/* How far its preparation has come. NaN, from an older file, stands for 0. */
	uint64_t purged_bytes; /* of each disk, until the array is built */
	double filled_passes;
	const char *aged_by; /* the workload whose own writes came last */
	double aged_passes;
	struct settings settings; /* as the kernel had them */
	struct {
		struct disk_record *items;
		size_t count;
	} disks;
};

/* Enough to resume on the same disks, and to clean up without the recipe. */
struct enclosure_record {
	const char *name;
	unsigned position;
	enum storage storage;
	const char *directory; /* where its scratch files go; NULL: the results folder */
	struct {
		struct array_record *items; /* empty until it has been surveyed */
		size_t count;
	} arrays;
};

struct results {
	const char *id; /* marks what this run makes, so that it never removes another's */
	const char *started;
	unsigned planned_points; /* 0 for an adaptive sweep */
	unsigned stage;		 /* how the rig is set up: each manual step starts a new one */
	struct rig rig;
	struct settings recipe; /* the values that a resumed run must share */
	struct {
		struct enclosure_record *items;
		size_t count;
	} enclosures;
	struct workloads workloads;
	struct points points;
	bool wants_probes; /* false for a run that was finished without them */
	struct probes probes;
	struct strings wants_latency; /* the workloads that are to have latency probes */
	struct probes latency_probes;
};

/* "scratch files in a virtual machine" */
const char *rig_describe(struct pool *pool, const struct rig *rig);

/* NULL when absent. */
const struct workload *workloads_find(const struct workloads *workloads, const char *name);
const struct point *results_find(const struct results *results, const char *id);

/* Copies of the workload's valid points on one card, which are those that models are fitted to. */
struct points results_valid_points(struct pool *pool, const struct results *results,
				   const char *workload);

/* Forgets its preparation. */
void array_record_reset(struct array_record *record);

/* A point with every figure unknown. */
struct point point_unknown(void);

/* How many of an array's disks hold data; NaN if the level is unknown. */
double rig_data_disks(const struct rig *rig);

/* Over its reads and writes together; NaN for one that is unknown, or that too few requests stand
 * behind. */
double point_latency_us(const struct point *point, enum statistic statistic);

#endif
