/* md arrays, from /proc/mdstat. */
#ifndef RIGFIT_COLLECTORS_MDSTAT_H
#define RIGFIT_COLLECTORS_MDSTAT_H

#include "collectors/sysroot.h"

struct md_member {
	const char *name;
	bool faulty;
	bool spare;
};

struct md_array {
	const char *name;
	const char *level;    /* "raid5"; NULL while the array is inactive */
	const char *metadata; /* "1.2", "external:imsm" */
	bool active;
	bool degraded;
	bool syncing;		 /* under way, or waiting for its turn */
	const char *sync_action; /* "resync", "recovery", "check", "repair" or "reshape" */
	const char *sync_wait;	 /* "DELAYED", "PENDING" or "REMOTE"; NULL once it runs */
	double sync_percent;
	struct {
		struct md_member *items;
		size_t count;
	} members;
};

struct md_arrays {
	struct md_array *items;
	size_t count;
};

/* Lines that make no sense are passed over. */
struct md_arrays mdstat_parse(struct pool *pool, const char *text);
struct md_arrays mdstat_read(struct pool *pool, const struct sysroot *root);

/* NULL when absent. */
const struct md_array *mdstat_find(const struct md_arrays *arrays, const char *name);
const struct md_member *mdstat_faulty_member(const struct md_array *array);

#endif
