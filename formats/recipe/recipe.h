/* A recipe: the rig, and what to measure on it. */
#ifndef RIGFIT_FORMATS_RECIPE_RECIPE_H
#define RIGFIT_FORMATS_RECIPE_RECIPE_H

#include <stdint.h>

#include "base/faults.h"
#include "model/data/workload.h"

#define RECIPE_MOST_ARRAYS 1024U

struct file_set {
	unsigned count;
	uint64_t bytes;
};

struct recipe_enclosure {
	const char *name;
	unsigned line;
	const char *card; /* NULL: the one that is profiled */
	unsigned position;
	unsigned bays; /* 0: not given */
	enum storage storage;
	struct file_set files;
	struct settings paths; /* of `disks`, `targets` or `remote`: each pattern is a value, with
				  its line */
	const char *pause;     /* what the user must do before it can be measured */
	unsigned stage;	       /* how many pauses come before it, its own included */
	const char *directory; /* for the files; NULL: the results folder */
};

struct recipe_host {
	const char *name;
	const char *address; /* as fio takes it */
};

struct recipe_array {
	const char *level;
	unsigned disks;	      /* 0: not given */
	uint64_t chunk_bytes; /* 0: mdadm's default */
	const char *bitmap;
	unsigned group_thread_cnt;
	unsigned stripe_cache_size; /* 0: the kernel's default */
	const char *sync;
	bool may_span;
};

struct recipe_prepare {
	const char *purge;
	unsigned precondition;	/* passes over each array */
	double workload_passes; /* of each random write's own requests, after those */
};

struct recipe_sweep {
	struct counts arrays; /* empty: every count that the chassis holds */
	unsigned repeats;
	double runtime_s;
	double ramp_s;
	double idle_s;
	double grace_s;
	const char *pin;
	const char *steady_state; /* fio's criterion; NULL: none */
	double steady_window_s;
	double steady_limit_s;
	double precision_percent; /* above 0 for an adaptive sweep */
	bool probes;
	double probe_time_s; /* of all probes together; 0: by the length of the run */
	bool latency;
	double latency_time_s; /* likewise, of the latency probes */
};

struct recipe {
	const char *path;
	const char *text;
	const char *name;
	struct recipe_array array;
	struct {
		struct recipe_host *items;
		size_t count;
	} hosts;
	struct {
		struct recipe_enclosure
			*items; /* the profiled card's first; by position, from 0, without gaps */
		size_t count;
	} enclosures;
	struct recipe_prepare prepare;
	struct recipe_sweep sweep;
	struct stated limits;
	struct workloads workloads;
	struct strings whole_families; /* those with `vary = all` */
	/*
	 * What a resumed run must share, spelled one way, under keys such as "[sweep] runtime".
	 * Defaults are included.
	 */
	struct settings fixed;
	struct settings given;	/* the keys that the file has, named likewise, for their lines */
	struct strings allowed; /* fio options and engines that the user vouches for */
	struct strings remarks; /* what is allowed, but may not be what was meant */
	struct faults faults;
};

/* Whether its arrays are on load hosts; either all are, or none. */
bool recipe_is_remote(const struct recipe *recipe);

bool recipe_purges(const struct recipe *recipe);

/* Whether the workload's own writes must precondition the arrays before it is measured. */
bool recipe_ages(const struct recipe *recipe, const struct workload *workload);

/* Why the first sync of its md arrays can be left out; NULL if it cannot. */
const char *recipe_reason_to_skip_sync(const struct recipe *recipe);

/* The line of a key such as "[sweep] arrays", or 0. */
unsigned recipe_line(const struct recipe *recipe, const char *key);

/* A path as the recipe gives it; a relative one starts at the recipe. */
const char *recipe_path(struct pool *pool, const struct recipe *recipe, const char *value);

/* The host of "HOST:PATH"; NULL if the recipe has none of that name. */
const struct recipe_host *recipe_host_of(const struct recipe *recipe, const char *target);

#endif
