/* One run of a recipe: its parts, each with one owner. Only the sweep sees them all. */
#ifndef RIGFIT_HARNESS_RUN_H
#define RIGFIT_HARNESS_RUN_H

#include "harness/disks/claim.h"
#include "harness/fio/replay.h"
#include "harness/plan/plan.h"
#include "harness/state/progress.h"
#include "harness/state/store.h"

struct run {
	struct pool *pool;
	struct task task;
	struct replays replays;
	struct plan plan;
	struct claim claim;
	struct store store;
	struct progress progress;
	const char *pause; /* set if the run stops for a manual step: what the user is to do */
};

#endif
