/* What would go wrong with a recipe on this machine, found before anything is written. */
#ifndef RIGFIT_HARNESS_PREPARE_PREFLIGHT_H
#define RIGFIT_HARNESS_PREPARE_PREFLIGHT_H

#include "harness/disks/claim.h"
#include "harness/fio/replay.h"
#include "harness/plan/plan.h"

/* Notes each fault that the arrays' sizes cause. They are exact once the arrays are built. */
void preflight_sizes(const struct recipe *recipe, const struct replays *replays,
		     const struct arrays *arrays, struct faults *faults);

/* Notes what the disks, the kernel or this release of fio cannot do. */
void preflight_machine(const struct plan *plan, const struct claim *claim,
		       const struct replays *replays, const char *fio_version,
		       struct faults *faults, struct progress *progress);

/* Gives a caveat for each way in which the preparation leaves the SSDs looking better than they
 * are. */
void preflight_caveats(const struct task *task, const struct replays *replays,
		       const struct arrays *arrays, struct progress *progress);

#endif
