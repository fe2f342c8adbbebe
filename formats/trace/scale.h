/* Tests the units of a table's numbers against the numbers themselves. */
#ifndef RIGFIT_FORMATS_TRACE_SCALE_H
#define RIGFIT_FORMATS_TRACE_SCALE_H

#include "formats/trace/dialect.h"

/* The unit in nanoseconds in which this time is a date since 2001, or 0. */
double scale_of_date(double time);

/* Fills in the units that the first rows tell. Fails, naming a flag, where two units fit. */
bool scale_settle(const struct head *head, struct dialect *dialect, struct error *err);

#endif
