/* Brings SSDs to the state in which they spend their life, after SNIA's Performance Test
 * Specification. */
#ifndef RIGFIT_HARNESS_CONDITION_H
#define RIGFIT_HARNESS_CONDITION_H

#include "harness/fio/fio.h"
#include "harness/state/progress.h"
#include "harness/state/store.h"

/* Whatever the workload: writes the arrays that have not had it from end to end, as often as asked.
 */
bool condition_arrays(const struct task *task, const struct arrays *arrays,
		      const struct store *store, struct progress *progress, struct error *err);

/*
 * For one workload: runs the job until fio's own steady-state test passes or the time is up, and
 * leaves the verdict. fio's files go to `directory`.
 */
bool condition_settle(struct pool *pool, const struct task *task, const struct progress *progress,
		      const struct job *measured, const char *directory,
		      struct steady_state *steady, struct fio_output *output, struct error *err);

#endif
