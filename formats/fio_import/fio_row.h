/* One row of a report, and its options and counters. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_ROW_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_ROW_H

#include "formats/fio_import/fio_reports.h"

#define FIO_ROW_MOST_JOBS 1e6

struct fio_row {
	const struct fio_report *report;
	json_t *job;
	const char *name;
	const char *host; /* "HOST PORT", of a client's report */
	double group;
	size_t place;	/* in the report */
	double seconds; /* from its first measured request to its last; 0 if it did nothing */
	bool in_ramp;
	bool verifies;	    /* it reads back what it wrote */
	bool hides_latency; /* of its writes, or the percentiles of a direction */
	double jobs;
	bool may_hide_jobs;	 /* it may stand for a group, and nothing says of how many */
	bool hides_sections;	 /* group reporting has merged several job sections into it */
	const char *pattern;	 /* "randread-4k-d32" */
	bool needs_name;	 /* the pattern may be that of unlike runs too */
	struct settings options; /* those that make the workload */
	struct strings doubts;
	/* Set by fio_phases_find(). */
	size_t phase;
	double start_s; /* within its phase */
};

struct fio_rows {
	struct fio_row *items;
	size_t count;
};

/* As fio_json_option(). */
const char *fio_row_option(const struct fio_row *row, const char *key, const char *alias,
			   const char *fallback);

/* Whether the option is there, and not 0. */
bool fio_row_has(const struct fio_row *row, const char *key);

/* Of a direction, or of the row itself if that is NULL; 0 if it is absent. */
double fio_row_figure(const struct fio_row *row, const char *direction, const char *key);

double fio_row_requests(const struct fio_row *row, const char *direction);

/* Over all directions; of the requests if `key` is NULL. */
double fio_row_sum(const struct fio_row *row, const char *key);

/* Whether unified_rw_reporting has left only the sum of its directions. */
bool fio_row_is_unified(const struct fio_row *row);

/* The mean over its time, by Little's law; NaN if a latency is unknown. */
double fio_row_in_flight(const struct fio_row *row);

/* Whether its options hold its requests back. */
bool fio_row_is_paced(const struct fio_row *row);

/* Whether this value of `rw` has both reads and writes. */
bool fio_row_mixes(const char *rw);

#endif
