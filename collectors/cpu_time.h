/* The whole machine's CPU time, from /proc/stat. */
#ifndef RIGFIT_COLLECTORS_CPU_TIME_H
#define RIGFIT_COLLECTORS_CPU_TIME_H

#include "collectors/sysroot.h"

/* In seconds since boot, summed over all cores. NaN if it cannot be read. */
struct cpu_time {
	double wall_s;	/* when it was read */
	double busy_s;	/* user, system and interrupts; idle and iowait are not work */
	double steal_s; /* taken by a hypervisor */
};

struct cpu_time cpu_time_read(const struct sysroot *root);

/* Cores that were busy, and stolen, between two readings. */
double cpu_time_busy_cores(const struct cpu_time *from, const struct cpu_time *to);
double cpu_time_stolen_cores(const struct cpu_time *from, const struct cpu_time *to);

#endif
