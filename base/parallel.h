/* Runs one function on several threads. */
#ifndef RIGFIT_BASE_PARALLEL_H
#define RIGFIT_BASE_PARALLEL_H

#include "base/error.h"

#define PARALLEL_MOST_THREADS 256U

/* The cores that this process may use, up to that limit. */
unsigned parallel_cores(void);

/*
 * Calls `work` once for each index below `threads`, all at once, and waits for them. The error is
 * that of the lowest index that failed.
 */
bool parallel_run(unsigned threads, bool (*work)(void *context, unsigned index, struct error *err),
		  void *context, struct error *err);

#endif
