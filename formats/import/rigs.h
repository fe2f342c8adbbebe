/* Runs of one load on different targets are no repeats: they are of different rigs. */
#ifndef RIGFIT_FORMATS_IMPORT_RIGS_H
#define RIGFIT_FORMATS_IMPORT_RIGS_H

#include "model/data/results.h"

/*
 * Targets that some run used together are one rig. A rig that has a workload and load in common
 * with an earlier one gets workloads of its own, such as "randread-4k-d32-j1-on-sdc". Returns
 * whether any point has moved; the repeats are then for the caller to count.
 */
bool rigs_set_apart(struct pool *pool, struct results *results, struct strings *notes);

#endif
