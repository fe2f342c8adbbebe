/* Whether a run can be trusted: its errors, its lost requests, and whether it settled. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_OUTCOME_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_OUTCOME_H

#include "formats/fio_import/fio_row.h"
#include "model/data/results.h"

/* Sets the point's `invalid` and `steady`, and adds to its warnings. Its rates must be set. */
void fio_outcome_judge(struct pool *pool, const struct fio_rows *rows, struct point *point);

#endif
