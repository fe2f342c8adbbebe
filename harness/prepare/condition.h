/* Brings SSDs to the state in which they spend their life, after SNIA's Performance Test
 * Specification. */
#ifndef RIGFIT_HARNESS_PREPARE_CONDITION_H
#define RIGFIT_HARNESS_PREPARE_CONDITION_H

#include "harness/fio/fio.h"
#include "harness/state/progress.h"
#include "harness/state/store.h"

/*
 * These two write to all the arrays alike, in slices of about a minute. They store how far they
 * have come, and carry on from there.
 */

/* Whatever the workload: writes the arrays from end to end, as often as asked. */
bool condition_fill(const struct task *task, const struct arrays *arrays, const struct store *store,
		    struct progress *progress, struct error *err);

/* Gives them the workload's own random writes, until their SSDs must collect garbage. */
bool condition_age(const struct task *task, const struct workload *workload,
		   const struct arrays *arrays, const struct store *store,
		   struct progress *progress, struct error *err);

/*
 * For one point: runs the workload until fio's own steady-state test passes or the time is up, and
 * leaves the verdict. fio's files go to `directory`, which is in the point's.
 */
bool condition_settle(struct pool *pool, const struct task *task, const struct progress *progress,
		      const struct workload *workload, const struct arrays *arrays,
		      const char *directory, struct steady_state *steady, struct fio_output *output,
		      struct error *err);

#endif
