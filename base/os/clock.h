/* Time. */
#ifndef RIGFIT_BASE_OS_CLOCK_H
#define RIGFIT_BASE_OS_CLOCK_H

#include "base/pool.h"

/* For intervals; never steps. */
double clock_steady_s(void);

/* Seconds since 1970, for matching fio's time stamps. */
double clock_wall_s(void);

/* Now, as 2026-12-21T15:10:00Z. */
const char *clock_stamp(struct pool *pool);

#endif
