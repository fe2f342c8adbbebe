/* fio's default output, as the reports that it would have printed in JSON. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_TEXT_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_TEXT_H

#include "formats/json.h"

/* Where and why the first part that had to be left out is not whole. */
struct fio_text_fault {
	unsigned line;
	const char *cause; /* NULL if there is none */
};

/*
 * Appends the last whole report of each run, with its "doubts". A row also has "jobs", and
 * "sections" if it is known.
 */
struct fio_text_fault fio_text_read(struct pool *pool, const char *text, json_t *reports);

#endif
