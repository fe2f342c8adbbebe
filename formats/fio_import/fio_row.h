/* One row of a report: what its jobs did, by the counters where the printed options disagree. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_ROW_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_ROW_H

#include "formats/fio_import/fio_reports.h"

struct fio_row {
	const json_t *report;
	json_t *job;
	const char *name;
	const char *host; /* "HOST PORT", of a client's report */
	double group;
	size_t place;	/* in the report */
	double seconds; /* from its first measured request to its last; 0 if it did nothing */
	double jobs;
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

struct fio_rows fio_rows_read(struct pool *pool, const json_t *report, enum fio_form form);

/* As fio_reports_option(). */
const char *fio_row_option(const struct fio_row *row, const char *key, const char *alias,
			   const char *fallback);

#endif
