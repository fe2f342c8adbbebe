/* A second look at a disk that has held its array's queue. */
#ifndef RIGFIT_HARNESS_RECHECK_H
#define RIGFIT_HARNESS_RECHECK_H

#include "base/error.h"
#include "harness/state/array.h"

/*
 * Reads that disk and each of its peers for two seconds, each with a queue of its own, and sets
 * slowest_alone_ratio. That stays unknown if they cannot be read. Fails only on an interruption.
 */
bool recheck_suspect(struct pool *pool, const struct arrays *arrays, const char *directory,
		     double grace_s, struct evidence *evidence, struct error *err);

#endif
