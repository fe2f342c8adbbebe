/* The inventory of a machine. Each collector adds what it can; nothing that is missing fails it. */
#ifndef RIGFIT_COLLECTORS_INVENTORY_MACHINE_H
#define RIGFIT_COLLECTORS_INVENTORY_MACHINE_H

#include "collectors/sysroot.h"
#include "model/data/machine.h"

/* `with_uses` reads the start and end of every disk, if it may, to see what is on it. */
struct machine machine_collect(struct pool *pool, const struct sysroot *root, bool with_uses,
			       struct strings *warnings);

#endif
