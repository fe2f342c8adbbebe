/* Ctrl-C and its kin, turned into an error that unwinds through the clean-up paths. */
#ifndef RIGFIT_BASE_OS_INTERRUPT_H
#define RIGFIT_BASE_OS_INTERRUPT_H

#include "base/error.h"

/* From now on SIGINT, SIGTERM and SIGHUP only raise a flag. A signal ignored by nohup stays so. */
void interrupt_catch(void);

/* The signal that arrived, or 0. */
int interrupt_signal(void);

/* Fails if a signal has arrived. */
bool interrupt_check(struct error *err);

/* Fails as soon as a signal arrives. */
bool interrupt_sleep(double seconds, struct error *err);

#endif
