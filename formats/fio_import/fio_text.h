/* fio's default output, as the reports that it would have printed in JSON. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_TEXT_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_TEXT_H

#include "formats/json.h"

/* Appends the last report of each run. A row also has "jobs", and "sections" if it is known. */
void fio_text_read(struct pool *pool, const char *text, json_t *reports);

#endif
