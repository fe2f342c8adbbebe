/* The time that a row's requests took, where fio reports it in parts. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_LATENCY_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_LATENCY_H

#include "formats/fio_import/fio_row.h"

/*
 * Rewrites the row's latencies so that they are whole, with the syncs that follow its writes, and
 * removes those that cannot be made so.
 */
void fio_latency_mend(struct pool *pool, struct fio_row *row);

#endif
