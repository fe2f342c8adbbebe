/* The final reports in a file of fio's output, in whatever form, as fio 3 prints them in JSON. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_REPORTS_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_REPORTS_H

#include "base/error.h"
#include "base/lists.h"
#include "formats/json.h"

enum fio_form {
	FIO_JSON,
	FIO_TEXT,
	FIO_TERSE
};

struct fio_reports {
	json_t *items;
	enum fio_form form;
	const char *note;  /* the first complaint of fio's beside them, or NULL */
	const char *fault; /* of a broken report beside them, or NULL */
	bool dropped_some; /* as interim ones, with no time stamps to be sure by */
};

/* Of several forms in one file, it takes the fullest. Interim reports count once, by their last. */
bool fio_reports_read(struct pool *pool, const char *name, const char *text,
		      struct fio_reports *reports, struct error *err);

/* The job's own option, then the global one, under either of fio's names for it; or NULL. */
const char *fio_reports_option(const json_t *report, const json_t *job, const char *key,
			       const char *alias);

/* The longest of a job's directions. */
double fio_reports_seconds(const json_t *job);

/* fio prints rates during the ramp, but keeps no latencies, and resets its counters at the end. */
bool fio_reports_in_ramp(const json_t *report, const json_t *job);

#endif
