/* Tries each workload briefly, so that a mistake shows before the long steps do. */
#ifndef RIGFIT_HARNESS_PREPARE_TRIAL_H
#define RIGFIT_HARNESS_PREPARE_TRIAL_H

#include "harness/disks/claim.h"
#include "harness/plan/plan.h"
#include "harness/state/progress.h"
#include "harness/state/task.h"

/* At each one's largest load. The error lists every workload that fio cannot run, with its words.
 */
bool trial_run(const struct task *task, const struct plan *plan, const struct claim *claim,
	       const struct progress *progress, struct error *err);

#endif
