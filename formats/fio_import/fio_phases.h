/* Which rows of a report ran at the same time. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_PHASES_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_PHASES_H

#include "formats/fio_import/fio_row.h"

/*
 * Gives each row its phase and its start in it, and sorts the rows by phase. The hosts of a client
 * go through their phases side by side. Adds to `doubts` what it had to assume.
 */
void fio_phases_find(struct pool *pool, struct fio_rows *rows, enum fio_form form,
		     struct strings *doubts);

#endif
