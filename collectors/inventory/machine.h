/* The inventory of a machine. Each collector adds what it can; nothing that is missing fails it. */
#ifndef RIGFIT_COLLECTORS_INVENTORY_MACHINE_H
#define RIGFIT_COLLECTORS_INVENTORY_MACHINE_H

#include "collectors/inventory/collection.h"

struct machine machine_collect(struct pool *pool, const struct sysroot *root,
			       const struct collect_options *options, struct strings *warnings);

#endif
