/* CPU time by process, to tell who else was using the machine. */
#ifndef RIGFIT_COLLECTORS_PROCESSES_H
#define RIGFIT_COLLECTORS_PROCESSES_H

#include "collectors/sysroot.h"

struct process_time {
	long pid;
	const char *name;
	bool is_kernel_thread;
	double own_s;
	double children_s; /* of those that have ended */
};

struct process_times {
	struct process_time *items; /* by pid */
	size_t count;
};

/* Every process but this one. */
struct process_times processes_read(struct pool *pool, const struct sysroot *root);

/* Parses one /proc/PID/stat, in place; the name stays there. */
bool processes_parse(char *stat, struct process_time *process);

/*
 * CPU seconds that programs used between two readings. Kernel threads are left out, since they do
 * the measured I/O's own work. `busiest` is NULL if none used any.
 */
double processes_used_s(const struct process_times *from, const struct process_times *to,
			const char **busiest);

#endif
