/* What a row's jobs did, by the counters where the printed options disagree. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_PATTERN_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_PATTERN_H

#include "formats/fio_import/fio_row.h"

/* Sets the row's pattern and options, and mends its count of jobs where that was hidden. */
void fio_pattern_read(struct pool *pool, struct fio_row *row);

#endif
