/* The flags with which a buyer asks. */
#ifndef RIGFIT_CLI_PREDICT_QUESTION_FLAGS_H
#define RIGFIT_CLI_PREDICT_QUESTION_FLAGS_H

#include "cli/command.h"
#include "model/explore/question.h"
#include "model/grid/lifetime.h"

extern const struct flag question_flags[];

/* Also reads the flags of hazards, since they give the SSD's size and the rebuild's time. `cycles`
 * is NaN if not given. */
bool question_flags_read(const struct call *call, struct question *question,
			 struct hazards *hazards, double *cycles, struct error *err);

#endif
