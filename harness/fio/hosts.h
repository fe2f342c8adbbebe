/* Load hosts: fio servers, which one fio client drives together. */
#ifndef RIGFIT_HARNESS_FIO_HOSTS_H
#define RIGFIT_HARNESS_FIO_HOSTS_H

#include "harness/fio/fio.h"
#include "harness/run.h"

struct host_refs {
	const struct recipe_host **items;
	size_t count;
};

/* Those that the arrays are on, each once. Empty for local arrays. */
struct host_refs hosts_of(struct pool *pool, const struct arrays *arrays);

/* Fails if the recipe would write to a host without the user's word for that. */
bool hosts_guard(struct run *run, struct error *err);

/* Reads a block of each target in use. The error names the first host or target that fails. */
bool hosts_probe(const struct run *run, struct error *err);

/* Adds each host's figures to the point. Returns why it is invalid if a host gave none, or NULL. */
const char *hosts_measure(struct pool *pool, const struct arrays *arrays, const json_t *jobs,
			  struct point *point);

#endif
