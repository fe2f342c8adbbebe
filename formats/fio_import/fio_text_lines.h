/* Single lines of fio's default output, as the parts of its JSON that they stand for. */
#ifndef RIGFIT_FORMATS_FIO_IMPORT_FIO_TEXT_LINES_H
#define RIGFIT_FORMATS_FIO_IMPORT_FIO_TEXT_LINES_H

#include "formats/json.h"

/* A row, and the parts of it that the next line may add to. Starts with only `row` set. */
struct fio_text_row {
	json_t *row;
	json_t *direction;
	json_t *percentiles;
	double percentile_ns;
};

/* The number after `key`; NaN if the line lacks it. */
double fio_text_number(const char *line, const char *key);

/* "1953MiB" after " io=". */
double fio_text_io_bytes(const char *line);

/* The options in ": (g=0): rw=randread, bs=..., ioengine=libaio, iodepth=32". */
json_t *fio_text_heading(struct pool *pool, const char *line);

/* "NAME: (groupid=0, jobs=2): err= 0: pid=100: ...", where `mark` follows the name. */
json_t *fio_text_row_start(const char *line, const char *mark);

/* Any later line of the row. The counts of requests also set its "issued" to whether they fit. */
void fio_text_row_add(struct pool *pool, struct fio_text_row *r, const char *line);

/* "sda: ios=100/0, merge=0/0, ticks=9/0, in_queue=9, util=99.10%" */
json_t *fio_text_disk(const char *line);

#endif
