/* Stages: the parts of a run between the manual steps of a lab that moves its SSDs or recables. */
#ifndef RIGFIT_HARNESS_STAGE_H
#define RIGFIT_HARNESS_STAGE_H

#include "harness/run.h"

/* Sets run->stage to the first that has a point to take. False if none has. */
bool stage_choose(struct run *run);

/* Whether the rig should be set up for this stage: the user has been told, if there was need. */
bool stage_is_due(const struct run *run);

/* Sets run->pause to the step that leads to this stage, and stores that the user was told. */
bool stage_pause(struct run *run, struct error *err);

/* After the survey: true, with run->pause set, if the disks are where another stage had them. */
bool stage_not_moved(struct run *run);

#endif
