/* What a run was asked to do. It is constant once the run has begun. */
#ifndef RIGFIT_HARNESS_STATE_TASK_H
#define RIGFIT_HARNESS_STATE_TASK_H

#include "formats/recipe/recipe.h"

struct task {
	const struct recipe *recipe;
	const char *directory; /* as the user gave it */
	const char *refresh;   /* the folder of an earlier run, or NULL */
	bool dry;
	bool destroy_data;
	bool destroy_remote_data;
	bool replace_disks;
	bool probe; /* even if the results were finished without probes */
	bool moved; /* the user vouches for a manual step that the machine does not show */

	/* These follow from the recipe and its traces. */
	bool writes; /* whether anything in it does */
	struct strings writing_workloads;
};

static inline bool task_workload_writes(const struct task *task, const struct workload *workload)
{
	return strings_contain(&task->writing_workloads, workload->name);
}

#endif
