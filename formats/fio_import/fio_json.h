/* One report as fio 3 prints it in JSON: its options, its times, and whether it is the last. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_JSON_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_JSON_H

#include "formats/json.h"

/* What it was read from. */
enum fio_form {
	FIO_JSON,
	FIO_TEXT,
	FIO_TERSE
};

/* fio prints that key once for each of its lines, and a JSON reader would keep only the last. */
const char *fio_json_number_filenames(struct pool *pool, const char *text);

/* Joins those again, gives each job its host's global options, and converts fio 2's units. */
void fio_json_tidy(struct pool *pool, const json_t *report);

/* "HOST PORT", of a client's row or set of global options. */
const char *fio_json_host(struct pool *pool, const json_t *object);

/* The global options of the job's host. */
json_t *fio_json_globals(const json_t *report, const json_t *job);

/* The job's own option, then the global one, under either of fio's names for it; or NULL. */
const char *fio_json_option(const json_t *report, const json_t *job, const char *key,
			    const char *alias);

/* The longest of a job's directions. */
double fio_json_seconds(const json_t *job);

/* fio prints rates during the ramp, but keeps no latencies, and resets its counters at the end. */
bool fio_json_in_ramp(const json_t *report, const json_t *job);

/* Over all its jobs. */
double fio_json_total_seconds(const json_t *report);
double fio_json_total_bytes(const json_t *report);

/* Whether `next`, which may be NULL, is a later report of the same run. */
bool fio_json_is_interim(const json_t *report, const json_t *next, enum fio_form form);

#endif
