/* A recipe: the rig, and what to measure on it. */
#ifndef RIGFIT_FORMATS_RECIPE_H
#define RIGFIT_FORMATS_RECIPE_H

#include <stdint.h>

#include "base/error.h"
#include "model/results.h"

#define RECIPE_MOST_ARRAYS 1024U

struct file_set {
	unsigned count;
	uint64_t bytes;
};

struct recipe_enclosure {
	const char *name;
	unsigned line;
	unsigned position;
	unsigned bays; /* 0: not given */
	enum storage storage;
	struct file_set files;
	const char *directory; /* for the files; NULL: the results folder */
};

struct recipe_array {
	const char *level;
	unsigned disks;	      /* 0: not given */
	uint64_t chunk_bytes; /* 0: mdadm's default */
};

struct recipe_sweep {
	struct counts arrays; /* empty: every count that the chassis holds */
	unsigned repeats;
	double runtime_s;
	double ramp_s;
	double idle_s;
	double grace_s;
};

struct recipe {
	const char *path;
	const char *text;
	const char *name;
	struct recipe_array array;
	struct {
		struct recipe_enclosure *items; /* by position, from 0, without gaps */
		size_t count;
	} enclosures;
	struct recipe_sweep sweep;
	struct workloads workloads;
	/*
	 * What a resumed run must share, spelled one way, under keys such as "[sweep] runtime".
	 * Defaults are included.
	 */
	struct settings fixed;
	struct settings given; /* the keys that the file has, named likewise, for their lines */
};

bool recipe_load(struct pool *pool, const char *path, struct recipe *recipe, struct error *err);
bool recipe_parse(struct pool *pool, const char *path, const char *text, struct recipe *recipe,
		  struct error *err);

/* The line of a key such as "[sweep] arrays", or 0. */
unsigned recipe_line(const struct recipe *recipe, const char *key);

#endif
