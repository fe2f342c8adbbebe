/* md arrays, from /proc/mdstat and sysfs. */
#ifndef RIGFIT_COLLECTORS_MDSTAT_H
#define RIGFIT_COLLECTORS_MDSTAT_H

#include "collectors/sysroot.h"
#include "model/data/machine.h"

/* Lines that make no sense are passed over. */
struct md_arrays mdstat_parse(struct pool *pool, const char *text);
struct md_arrays mdstat_read(struct pool *pool, const struct sysroot *root);

/* Those of /proc/mdstat, and after them any that only sysfs has. */
struct md_arrays mdstat_read_all(struct pool *pool, const struct sysroot *root);

/* NULL when absent. */
const struct md_array *mdstat_find(const struct md_arrays *arrays, const char *name);

#endif
