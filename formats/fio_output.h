/* What fio prints: its JSON report, its status line and its IOPS log. */
#ifndef RIGFIT_FORMATS_FIO_OUTPUT_H
#define RIGFIT_FORMATS_FIO_OUTPUT_H

#include "formats/json.h"
#include "model/data/results.h"

/* "read", "write", "trim" and "mixed": the parts of a row that have rates. */
#define FIO_SECTIONS 4
extern const char *const fio_sections[FIO_SECTIONS];

/* Set in a report that another tool's JSON holds: a number that only the members of a list share.
 */
#define FIO_WRAPPED_IN "wrapped in"

struct fio_output {
	json_t *reports;      /* every whole one */
	json_t *jobs;	      /* the last one's, since interim reports are cumulative */
	struct strings notes; /* the text around the JSON */
	const char *fault;    /* where and why the first broken report breaks, or NULL */
};

/* `name` is for messages. The pool owns the report. */
bool fio_output_parse(struct pool *pool, const char *name, const char *text,
		      struct fio_output *output, struct error *err);

/* Sums the jobs into the point's seconds, rates and latencies. Percentiles are the worst job's. */
void fio_output_measure(const json_t *jobs, struct point *point);

/* The share of a core that each job of this row used, on average; NaN if fio does not say. */
double fio_output_job_share(const json_t *job);

/* The errno of the first job that saw an I/O error, or 0. */
int fio_output_errno(const json_t *jobs);

/* Errors of the medium or the path. The others mean that the job is wrong, and would only come
 * again. */
bool fio_output_blames_rig(int cause);

/* The commonest queue depth, rounded down to a power of two; 64 stands for more too. 0: unknown. */
unsigned fio_output_depth(const json_t *jobs);

/* Whether this is a status line ("Jobs: 4 ..."). `iops` is NaN if it has no rate yet. */
bool fio_status_line(const char *line, double *iops);

/* The first and last time stamps, in seconds, of a log written with log_unix_epoch. */
bool fio_log_span(const char *path, double *first_s, double *last_s);

/* fio cuts a line at ";" and "#", expands "$", and has no way to quote them. */
bool fio_takes_as_text(const char *path);

/* Fills in all but the criterion. */
void fio_output_steady_state(const json_t *jobs, struct steady_state *steady);

/* A report's rows, under "jobs" or, from a client, under "client_stats". */
json_t *fio_report_jobs(const json_t *report);

/* A figure in a report; 0 if it is absent or below 0. */
double fio_report_amount(const json_t *object, const char *key);

/* The bins of a json+ report, of all its jobs and directions together; empty if it has none. */
struct histogram fio_output_histogram(struct pool *pool, const json_t *jobs);

#endif
