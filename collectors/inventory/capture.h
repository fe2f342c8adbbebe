/* Saves what the collectors read of this machine, for bug reports and tests. */
#ifndef RIGFIT_COLLECTORS_INVENTORY_CAPTURE_H
#define RIGFIT_COLLECTORS_INVENTORY_CAPTURE_H

#include "base/error.h"
#include "collectors/sysroot.h"

/* Writes a .tar.gz of the paths that `root->touched` lists, with the links that lead to them. */
bool capture_write(struct pool *pool, const struct sysroot *root, const char *path,
		   struct error *err);

#endif
