/* The value of a fio option, read as fio's parse.c reads it. */
#ifndef RIGFIT_MODEL_DATA_FIO_VALUE_H
#define RIGFIT_MODEL_DATA_FIO_VALUE_H

#include "base/lists.h"

struct fio_number {
	double value; /* NaN for what rigfit cannot work out: arithmetic, zones, or no number at all
		       */
	bool is_percent;
	size_t length; /* of the part of the text that fio heeds */
};

/* `kb_base` is 1024 or 1000. With 1024, fio takes "4k" for 4096 and "4KiB" for 4000. */
struct fio_number fio_value_number(const char *text, unsigned kb_base);

/* The size that people would most likely choose within `slack` of `bytes`; or else `bytes`. */
double fio_value_roundest(double bytes, double slack);

/* One spelling for a size: "4k", "2300". */
const char *fio_value_spell(struct pool *pool, double bytes);

/* The pieces between any of the separators, empty ones included. */
struct strings fio_value_pieces(struct pool *pool, const char *text, const char *separators);

/* What sets the values for reads, writes and trims apart, in an option that is one number. */
#define FIO_VALUE_SEPARATORS ",:-"

#endif
