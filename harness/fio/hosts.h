/* Load hosts: fio servers, which one fio client drives together. */
#ifndef RIGFIT_HARNESS_FIO_HOSTS_H
#define RIGFIT_HARNESS_FIO_HOSTS_H

#include "formats/fio_counts.h"
#include "harness/fio/fio.h"
#include "harness/state/task.h"

/* Reads a block of each array. The error names the first host or target that fails, or a workload
 * that would outgrow one. */
bool hosts_probe(const struct task *task, const struct arrays *arrays, struct error *err);

/* Adds each host's figures to the point. Returns why it is invalid if a host gave none, or NULL. */
const char *hosts_measure(struct pool *pool, const struct arrays *arrays, const json_t *jobs,
			  const struct fio_timing *timing, struct point *point);

#endif
