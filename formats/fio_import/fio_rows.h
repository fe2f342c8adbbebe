/* The rows of a report: how long each ran, with how many jobs, and what it did. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_ROWS_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_ROWS_H

#include "formats/fio_import/fio_row.h"

struct fio_rows fio_rows_read(struct pool *pool, const struct fio_report *report);

#endif
