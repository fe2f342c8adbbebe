/* What the machine is, in a few words. */
#ifndef RIGFIT_COLLECTORS_HOST_H
#define RIGFIT_COLLECTORS_HOST_H

#include "collectors/sysroot.h"

struct host {
	const char *kernel;
	const char *cpu_model;
	unsigned threads;
	bool is_virtual;
};

struct host host_read(struct pool *pool, const struct sysroot *root);

#endif
