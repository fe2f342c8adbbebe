/* Runs another program, by argv and never through a shell, and leaves none of it behind. */
#ifndef RIGFIT_BASE_OS_PROCESS_H
#define RIGFIT_BASE_OS_PROCESS_H

#include "base/error.h"
#include "base/lists.h"

struct process {
	const char *const *argv; /* ends with NULL */
	const char *directory;	 /* NULL: ours */
	double timeout_s;
	bool finish_anyway; /* clean-up work, which Ctrl-C must not cut short */

	/* Optional. `line` returns true for a line that is not to be kept. */
	void *context;
	bool (*line)(void *context, const char *line);
	bool (*tick)(void *context, struct error *err); /* failing ends the program */
	double tick_s;

	/* Filled in, also on failure: stdout and stderr together, at most 256 KiB. */
	const char *output;
	int exit_code; /* -1 unless the program ran and ended by itself */
};

/* The program's full path, from PATH or the sbin folders; NULL if it is not installed. */
const char *process_find(struct pool *pool, const char *program);

/*
 * Succeeds if the program exits with 0. Otherwise the error says how it ended and quotes its
 * output. The program dies with us, even if we are killed.
 */
bool process_run(struct pool *pool, struct process *process, struct error *err);

/* For us and our children: hundreds of disks and fio threads outgrow 1,024 open files. */
void process_raise_file_limit(void);

#endif
