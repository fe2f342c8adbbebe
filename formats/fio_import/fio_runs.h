/* Other people's fio output, as runs: what was done, on how many targets, and what it gave. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_RUNS_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_RUNS_H

#include "base/error.h"
#include "model/data/results.h"

/* The jobs of one report that ran at the same time. */
struct fio_run {
	const char *pattern; /* "randread-4k-d32": all that names the workload but its jobs */
	struct settings options;
	unsigned jobs;
	unsigned targets;   /* the different ones that the jobs name; at least 1 */
	bool hides_targets; /* the output does not say which some jobs used */
	struct point point; /* without its id, workload and load */
};

struct fio_runs {
	struct fio_run *items;
	size_t count;
	const char *fault; /* of a broken report beside them, or NULL */
};

/* Interim reports count once, by their last; reports of separate runs each count. */
bool fio_runs_read(struct pool *pool, const char *name, const char *text, struct fio_runs *runs,
		   struct error *err);

/* Gives the point copies of the texts that a run sets in it. */
void fio_runs_copy_point(struct pool *pool, struct point *point);

/* How a run with these options issues its I/O: "libaio-direct", "psync-buffered-fsync32". */
const char *fio_runs_manner(struct pool *pool, const struct settings *options);

#endif
