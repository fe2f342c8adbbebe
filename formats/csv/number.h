/* Numbers and their units, as people and spreadsheets write them in a cell. */
#ifndef RIGFIT_FORMATS_CSV_NUMBER_H
#define RIGFIT_FORMATS_CSV_NUMBER_H

#include "base/error.h"
#include "base/pool.h"

/* What a column holds. Its base unit is 1, a byte, a byte a second, a second, or a percent. */
enum csv_measure {
	MEASURE_PLAIN,
	MEASURE_IOPS,
	MEASURE_SIZE,
	MEASURE_RATE,
	MEASURE_TIME,
	MEASURE_PERCENT,
};

/* The unit in base units; NaN if it is not one of this measure. */
double csv_unit(struct pool *pool, enum csv_measure measure, const char *text);

/* Empty, or a word such as "n/a". */
bool csv_is_blank(const char *cell);

/* What follows the cell's number; all of it, if it has none. */
const char *csv_unit_in(const char *cell);

/* The decimal mark that the cell's number proves, or 0: "1,234" proves nothing. */
char csv_decimal_mark(struct pool *pool, const char *cell);

struct csv_number {
	double value;
	double rounding; /* half of its last digit, as a share of the value */
	double unit;	 /* that the cell itself names; else 0 */
};

/* `mark` is the file's decimal mark, or 0 if it is in doubt. The error quotes the cell. */
bool csv_number_read(struct pool *pool, const char *cell, char mark, enum csv_measure measure,
		     struct csv_number *number, struct error *err);

#endif
