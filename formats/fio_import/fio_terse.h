/* fio's terse output, versions 2 to 5, as the reports that it would have printed in JSON. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_TERSE_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_TERSE_H

#include "base/error.h"
#include "formats/json.h"

/* Where a row starts in the first line of the text, behind any prefix; or NULL. */
const char *fio_terse_find(const char *line);

/* Whether any line has a row. */
bool fio_terse_detect(const char *text);

/* Appends to `reports`. A report that could be several has "may_be_several", and a row whose
 * version has no fields for trims has "hides_trims". */
bool fio_terse_read(struct pool *pool, const char *name, const char *text, json_t *reports,
		    struct error *err);

#endif
