/* The state of one run of a recipe, shared by the parts of the harness. */
#ifndef RIGFIT_HARNESS_RUN_H
#define RIGFIT_HARNESS_RUN_H

#include "formats/recipe.h"

struct progress {
	const char *doing;
	double iops; /* live; NaN if there is no figure */
	double done; /* from 0 to 1 */
	double left_s;
};

/* How the harness speaks, since it prints nothing itself. */
struct observer {
	void *context;
	void (*note)(void *context, const char *text);
	void (*warning)(void *context, const char *text);
	void (*progress)(void *context, const struct progress *progress);
	void (*point)(void *context, const struct point *point, size_t number, size_t count);
};

/* One fio target. */
struct array {
	const char *name; /* "array-POSITION-INDEX" */
	const char *path; /* absolute; set once it is built */
	uint64_t bytes;
	bool is_scratch;
	bool is_buffered; /* its file system has no direct I/O */
};

struct arrays {
	struct array *items;
	size_t count;
};

struct enclosure {
	const struct recipe_enclosure *spec;
	struct arrays arrays; /* all that it holds */
	unsigned used;	      /* how many of them the sweep loads */
};

/* One point to measure. */
struct step {
	const char *id;
	const struct workload *workload;
	struct load load;
	unsigned repeat;
};

struct steps {
	struct step *items;
	size_t count;
};

struct run {
	struct pool *pool;
	const struct recipe *recipe;
	const struct observer *observer;
	const char *directory; /* as the user gave it */
	const char *fio_version;
	struct {
		struct enclosure *items; /* by position */
		size_t count;
	} enclosures;
	struct steps steps;
	struct results results;
	struct strings warned;
	double idle_cores;
	double done_s; /* of the work that this run has to do */
	double total_s;
};

void run_note(const struct run *run, const char *format, ...) PRINTF_LIKE(2, 3);

/* Each text is passed on once. */
void run_warn(struct run *run, const char *format, ...) PRINTF_LIKE(2, 3);

/* A warning that stays with the results, and with all that is made from them. */
void run_caveat(struct run *run, const char *format, ...) PRINTF_LIKE(2, 3);

/* `elapsed_s` is the time spent on the work in hand, which done_s does not count yet. */
void run_progress(const struct run *run, const char *doing, double iops, double elapsed_s);

/* Copies of the arrays that a load keeps busy. */
struct arrays run_arrays(struct pool *pool, const struct run *run, const struct load *load);

uint64_t run_smallest_array_bytes(const struct run *run);

#endif
