/* Reads what biosnoop and iosnoop print: the columns of their header, around a process name. */
#include <stdlib.h>
#include <string.h>

#include "formats/trace/dialect.h"

#define CLOCK_HEADING "TIMESTAMP"
#define HOUR_S 3600
#define DAY_S (UINT64_C(24) * HOUR_S)

/* Of two for one column, the earlier counts. */
static const struct {
	const char *name;
	enum column column;
} headings[] = {
	{ "STARTs", COLUMN_TIME },   { "TIME(s)", COLUMN_TIME },
	{ "ENDs", COLUMN_TIME },     { CLOCK_HEADING, COLUMN_TIME },
	{ "DISK", COLUMN_VOLUME },   { "DEV", COLUMN_VOLUME },
	{ "T", COLUMN_OP },	     { "TYPE", COLUMN_OP },
	{ "SECTOR", COLUMN_OFFSET }, { "BLOCK", COLUMN_OFFSET },
	{ "BYTES", COLUMN_SIZE },
};

/* -1 if there is none. The last counts, since a log's prefix may hold any word. */
static int find_cell(const struct cells *cells, const char *word)
{
	for (unsigned i = cells->filled; i--;)
		if (cell_is(&cells->items[i], word))
			return (int)i;
	return -1;
}

static bool read_header(const struct cells *cells, struct dialect *dialect)
{
	int at[COLUMNS];
	const int name = find_cell(cells, "COMM");

	if (name < 0)
		return false;
	memset(at, -1, sizeof(at));
	for (size_t i = 0; i < COUNT_OF(headings); i++)
		if (at[headings[i].column] < 0)
			at[headings[i].column] = find_cell(cells, headings[i].name);
	if (at[COLUMN_OP] < 0 || at[COLUMN_OFFSET] < 0 || at[COLUMN_SIZE] < 0)
		return false;
	memcpy(dialect->at, at, sizeof(at));
	dialect->has_clock =
		at[COLUMN_TIME] >= 0 && at[COLUMN_TIME] == find_cell(cells, CLOCK_HEADING);
	dialect->width = cells->filled;
	dialect->past_name = (unsigned)name + 1;
	dialect->ends_in_number =
		MAX_OF(at[COLUMN_OFFSET], at[COLUMN_SIZE]) == (int)cells->filled - 1;
	return true;
}

/* HH:MM:SS.mmm, in seconds of the day. */
static bool read_clock(const struct cell *cell, struct stamp *stamp)
{
	static const unsigned limits[] = { 24, 60 };
	struct cell rest = *cell;
	uint64_t minutes = 0;

	for (size_t i = 0; i < COUNT_OF(limits); i++) {
		const unsigned digits = (unsigned)strspn(rest.text, "0123456789");
		const unsigned long part = strtoul(rest.text, NULL, 10);

		if (!digits || digits > 2 || digits >= rest.length || rest.text[digits] != ':' ||
		    part >= limits[i])
			return false;
		minutes = 60 * minutes + part;
		rest.text += digits + 1;
		rest.length -= digits + 1;
	}
	rest.number = strtoul(rest.text, NULL, 10);
	if (!cell_stamp(&rest, stamp) || stamp->whole > 60)
		return false;
	stamp->whole += 60 * minutes;
	return true;
}

/* A clock that falls by over half a day has passed midnight. Rows around that may be out of order.
 */
static bool read_time(struct dialect *dialect, const struct cell *cell, struct row *row,
		      struct error *err)
{
	uint64_t *seconds = &row->time.whole;

	if (!dialect->has_clock)
		return row_read_time(row, cell, err);
	if (!read_clock(cell, &row->time))
		return cell_refuse(cell, "the time", "is not HH:MM:SS", err);
	*seconds += dialect->clock_s ? dialect->clock_s / DAY_S * DAY_S : DAY_S;
	if (*seconds + DAY_S / 2 < dialect->clock_s)
		*seconds += DAY_S;
	else if (dialect->clock_s && *seconds > dialect->clock_s + DAY_S - HOUR_S)
		*seconds -= DAY_S;
	dialect->clock_s = MAX_OF(dialect->clock_s, *seconds);
	return true;
}

/* The name may be empty, so a row may be one cell short. */
static bool read_row(struct dialect *dialect, const struct cells *cells, struct row *row,
		     struct error *err)
{
	if (cells->count + 1 < dialect->width)
		return FAIL_INPUT(err, "expected %u cells, and found %u", dialect->width,
				  cells->count);

	const struct cell *time = columns_cell(dialect, cells, COLUMN_TIME);
	const struct cell *disk = columns_cell(dialect, cells, COLUMN_VOLUME);

	/* The sector of a flush may be -1. */
	if (!cell_number(columns_cell(dialect, cells, COLUMN_SIZE), "the size", &row->size, err) ||
	    !row_read_rwbs(row, columns_cell(dialect, cells, COLUMN_OP), err) ||
	    (row->size && !cell_number(columns_cell(dialect, cells, COLUMN_OFFSET), "the sector",
				       &row->offset, err)) ||
	    (time && !read_time(dialect, time, row, err)))
		return false;
	row->volume = disk;
	/* biosnoop leaves the disk blank if it missed the request's start; the PID is then in its
	 * place. */
	if (disk && strspn(disk->text, "0123456789") == disk->length) {
		row->is_gap = row->is_request;
		row->is_request = false;
	}
	return true;
}

static bool parse(struct dialect *dialect, const struct cells *cells, struct row *row,
		  struct error *err)
{
	const bool timed = dialect->at[COLUMN_TIME] >= 0;

	if (read_row(dialect, cells, row, err))
		return row_check_label(dialect, cells, err);
	*row = (struct row){ .is_note = true };
	if (read_header(cells, dialect))
		return timed == (dialect->at[COLUMN_TIME] >= 0) ||
		       FAIL_INPUT(err, "of this header and the one before, only one has times");
	row->is_gap = cell_is(cells->items, "WARNING:") && find_cell(cells, "[LOST") < 0;
	row->is_note = !row->is_gap;
	return row->is_gap || find_cell(cells, "^C") >= 0 || find_cell(cells, "tracing...") > 0 ||
	       (find_cell(cells, "Tracing") >= 0 && find_cell(cells, "block") > 0);
}

/* A TIMESTAMP that is no time of day has no known unit. */
static bool shows_clock(const struct head *head, const struct dialect *dialect)
{
	const unsigned at = (unsigned)dialect->at[COLUMN_TIME];
	struct cells cells;
	struct stamp stamp;

	for (size_t i = dialect->first_line - 1; i < head->lines.count; i++) {
		cells_split(&head->lines.items[i], ' ', &cells);
		if (at < cells.count && read_clock(&cells.items[at], &stamp))
			return true;
	}
	return false;
}

bool snoop_detect(const struct head *head, struct dialect *dialect)
{
	struct cells cells;

	*dialect = (struct dialect){
		.parse = parse,
		.delimiter = ' ',
		.offset_unit = SECTOR_BYTES,
		.size_unit = 1,
		.gap = "without a disk or with a warning, so requests are missing"
	};
	EACH(line, head->lines) {
		cells_split(line, ' ', &cells);

		const bool is_iosnoop = find_cell(&cells, "LATms") >= 0;

		/* Without a latency it is some other table, whose units may differ. */
		if (!(is_iosnoop || find_cell(&cells, "LAT(ms)") >= 0 || head->options->format) ||
		    cells_are_remark(&cells) || !read_header(&cells, dialect))
			continue;
		dialect->format = is_iosnoop ? TRACE_IOSNOOP : TRACE_BIOSNOOP;
		dialect->label = row_label(head->pool, &cells);
		dialect->first_line = (uint64_t)(line - head->lines.items) + 2;
		if (dialect->has_clock && !shows_clock(head, dialect)) {
			dialect->at[COLUMN_TIME] = -1;
			dialect->has_clock = false;
		}
		dialect->time_unit_ns = dialect->at[COLUMN_TIME] < 0 ? 0 : 1e9;
		if (dialect->at[COLUMN_TIME] < 0 && dialect->past_name > 1)
			dialect->doubt =
				"no column before COMM is known as a time, so times are left out";
		return true;
	}
	return false;
}
