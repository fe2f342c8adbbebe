/* The state of one run of a recipe, shared by the parts of the harness. */
#ifndef RIGFIT_HARNESS_RUN_H
#define RIGFIT_HARNESS_RUN_H

#include "collectors/block.h"
#include "formats/recipe/recipe.h"

struct progress {
	const char *doing;
	double iops; /* live; NaN if there is no figure */
	double done; /* from 0 to 1 */
	double left_s;
};

/* How the harness speaks, since it prints nothing itself. */
struct observer {
	void *context;
	void (*note)(void *context, const char *text);
	void (*warning)(void *context, const char *text);
	void (*progress)(void *context, const struct progress *progress);
	void (*point)(void *context, const struct point *point, size_t number, size_t count);
};

/* A disk or a target that the recipe lists. */
struct device {
	const char *listed; /* as the recipe has it */
	unsigned line;
	struct disk_record record;
	const char *key;		  /* the same for two names of one thing */
	const struct block_device *block; /* NULL for a file */
	const struct array_record *array; /* NULL if it is left over */
	int claim;			  /* our exclusive open, or -1 */
};

/* One fio target. */
struct array {
	const char *name; /* "array-ENCLOSURE-INDEX" */
	const char *path; /* absolute; set once it is built */
	uint64_t bytes;
	bool is_scratch;
	bool is_buffered; /* its file system has no direct I/O */
	const char *cpus; /* where its jobs may run; NULL: anywhere */
	int claim;	  /* on an md array of ours, or -1 */
	struct array_record *record;
	const struct recipe_host *host; /* NULL on this machine */
	struct {
		struct device **items;
		size_t count;
	} devices;
	struct strings md_names; /* the kernel's names for what it is made of */
	struct strings disk_names;
};

struct arrays {
	struct array *items;
	size_t count;
};

struct array_refs {
	struct array **items;
	size_t count;
};

struct enclosure {
	const struct recipe_enclosure *spec;
	struct enclosure_record *record;
	unsigned used; /* how many of its arrays the sweep loads */
	/* These two are empty until its stage has come. */
	struct {
		struct device *items;
		size_t count;
	} devices;
	struct arrays arrays;
};

/* One point to measure. */
struct step {
	const char *id;
	const struct workload *workload;
	struct load load;
	unsigned repeat;
	unsigned stage;
	bool done; /* the results have a valid point for it */
};

struct steps {
	struct step *items;
	size_t count;
};

struct run {
	/* Set by the caller. */
	struct pool *pool;
	const struct recipe *recipe;
	const struct observer *observer;
	const char *directory; /* as the user gave it */
	const char *refresh;   /* the folder of an earlier run, or NULL */
	bool dry;
	bool destroy_data;
	bool destroy_remote_data;
	bool replace_disks;
	bool moved; /* the user vouches for a manual step that the machine does not show */

	/* Set if the run stops for a manual step: what the user is to do. */
	const char *pause;

	bool writes; /* whether anything in the recipe does */
	struct strings writing_workloads;
	unsigned stage;		     /* each `pause` in the recipe starts a new one */
	struct block_devices blocks; /* as they were at the survey */
	struct {
		struct enclosure *items; /* by position */
		size_t count;
	} enclosures;
	struct steps steps;
	struct results results;
	bool folder_is_locked;
	struct strings refusals;
	struct strings locked;
	struct {
		int *items;
		size_t count;
	} locks;
	struct strings warned;
	double idle_cores;
	double done_s; /* of the work that this run has to do */
	double total_s;
};

void run_note(const struct run *run, const char *format, ...) PRINTF_LIKE(2, 3);

/* Each text is passed on once. */
void run_warn(struct run *run, const char *format, ...) PRINTF_LIKE(2, 3);

/* A warning that stays with the results, and with all that is made from them. */
void run_caveat(struct run *run, const char *format, ...) PRINTF_LIKE(2, 3);

/* Notes why the device may not be used. The text follows its name: "is mounted on /". */
void run_refuse(struct run *run, const struct device *device, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* `elapsed_s` is the time spent on the work in hand, which done_s does not count yet. */
void run_progress(const struct run *run, const char *doing, double iops, double elapsed_s);

/* Copies of the arrays that a load keeps busy. */
struct arrays run_arrays(struct pool *pool, const struct run *run, const struct load *load);

/* The arrays that the present stage loads at some time. */
struct array_refs run_used_arrays(struct pool *pool, const struct run *run);

/* 1 TiB while no array's size is known. */
uint64_t run_smallest_array_bytes(const struct run *run);

bool workload_writes(const struct run *run, const struct workload *workload);

#endif
