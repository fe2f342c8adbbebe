/* Cuts a stream into lines, and a line into cells. */
#ifndef RIGFIT_FORMATS_LINES_LINES_H
#define RIGFIT_FORMATS_LINES_LINES_H

#include <stdint.h>

#include "formats/lines/source.h"

#define LONGEST_LINE 4096
#define MOST_CELLS 64

/* text[length] is a zero byte. */
struct line {
	const char *text;
	size_t length;
	bool ended; /* false for a last line without a line end */
};

struct lines {
	struct source *source;
	char *buffer;
	char *at;
	char *end;
	char terminator;
	bool drained;
	uint64_t number; /* of the latest line */
};

/* Reads the first part, so that `at` to `end` can be looked at. */
bool lines_start(struct pool *pool, struct source *source, struct lines *lines, struct error *err);

/* After the last line, the text is NULL. Fails on a line that does not even fit the buffer. */
bool lines_next(struct lines *lines, struct line *line, struct error *err);

/* Without its blanks and quotes, and not ended by a zero byte. */
struct cell {
	const char *text;
	unsigned length;
	bool whole; /* only digits, and `number` holds them */
	uint64_t number;
};

struct cells {
	unsigned count;
	unsigned filled; /* up to the last one that is not empty */
	struct cell items[MOST_CELLS];
};

/* A delimiter of ' ' stands for any run of blanks. Cells past the limit are left out. */
void cells_split(const struct line *line, char delimiter, struct cells *cells);

/* An empty row, or a comment. */
bool cells_are_remark(const struct cells *cells);

/* In any letter case. */
bool cell_is(const struct cell *cell, const char *word);

/* The letter case counts. */
bool cell_starts_with(const struct cell *cell, const char *start);
bool cell_ends_with(const struct cell *cell, char last);

/* Whether the cell's text before `at` could be a log's prefix, such as "10:00 ", "host:" or "[a]".
 */
bool cell_has_prefix(const struct cell *cell, unsigned at);

/* A number that may have decimals, as its two parts, since a double would round a time stamp. */
struct stamp {
	uint64_t whole;
	double fraction;
};

bool cell_stamp(const struct cell *cell, struct stamp *stamp);

/* Decimal, or hexadecimal after "0x". The error quotes the cell after `what`. */
bool cell_number(const struct cell *cell, const char *what, uint64_t *number, struct error *err);

/* Fails with: WHAT "CELL" CAUSE. */
bool cell_refuse(const struct cell *cell, const char *what, const char *cause, struct error *err);

#endif
