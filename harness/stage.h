/* Stages: the parts of a run between the manual steps of a lab that moves its SSDs or recables. */
#ifndef RIGFIT_HARNESS_STAGE_H
#define RIGFIT_HARNESS_STAGE_H

#include "harness/disks/claim.h"
#include "harness/plan/plan.h"
#include "harness/state/progress.h"

/* Sets the plan's stage to the first that has a point to take. False if none has. */
bool stage_choose(struct plan *plan, const struct results *results);

/* The manual step that leads to the plan's stage. */
const char *stage_instruction(const struct plan *plan);

/* After the survey: false, with a warning, if the disks are where another stage had them. */
bool stage_has_moved(const struct claim *claim, unsigned stage, struct progress *progress);

#endif
