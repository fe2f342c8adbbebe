/* The final reports in a file of fio's output, in whatever form, as fio 3 prints them in JSON. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_REPORTS_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_REPORTS_H

#include "base/error.h"
#include "base/lists.h"
#include "formats/fio_import/fio_json.h"

struct fio_report {
	json_t *json;
	enum fio_form form;
	const char *origin;    /* the pod or host, in a log that has several; or NULL */
	const char *note;      /* the first complaint of fio's beside it, or NULL */
	struct strings doubts; /* of all its runs */
};

struct fio_reports {
	struct fio_report *items;
	size_t count;
	const char *fault; /* of a broken report beside them, or NULL */
};

/* Of several forms in one file, it takes the fullest. Interim reports count once, by their last. */
bool fio_reports_read(struct pool *pool, const char *name, const char *text,
		      struct fio_reports *reports, struct error *err);

#endif
