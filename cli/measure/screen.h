/* Shows a run on stderr: a bar on a terminal, plain lines in a log. */
#ifndef RIGFIT_CLI_MEASURE_SCREEN_H
#define RIGFIT_CLI_MEASURE_SCREEN_H

#include "harness/state/progress.h"

const struct observer *screen_start(struct pool *pool);

/* Takes the bar off the screen. */
void screen_end(const struct observer *observer);

#endif
