/* Reads what biosnoop and iosnoop print: the columns of their header, around a process name. */
#include <string.h>

#include "formats/trace/dialect.h"

/* Of two for one column, the earlier counts. */
static const struct {
	const char *name;
	enum column column;
} headings[] = {
	{ "STARTs", COLUMN_TIME }, { "TIME(s)", COLUMN_TIME },	{ "ENDs", COLUMN_TIME },
	{ "DISK", COLUMN_VOLUME }, { "DEV", COLUMN_VOLUME },	{ "T", COLUMN_OP },
	{ "TYPE", COLUMN_OP },	   { "SECTOR", COLUMN_OFFSET }, { "BLOCK", COLUMN_OFFSET },
	{ "BYTES", COLUMN_SIZE },
};

/* -1 if there is none. */
static int find_cell(const struct cells *cells, const char *word)
{
	for (unsigned i = 0; i < cells->filled; i++)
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
	dialect->width = cells->filled;
	dialect->past_name = (unsigned)name + 1;
	dialect->ends_in_number =
		MAX_OF(at[COLUMN_OFFSET], at[COLUMN_SIZE]) == (int)cells->filled - 1;
	return true;
}

/* The name may be empty, so a row may be one cell short. */
static bool read_row(const struct dialect *dialect, const struct cells *cells, struct row *row,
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
	    (time && !row_read_time(row, time, err)))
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
	const struct cell *first = cells->items;
	const bool timed = dialect->at[COLUMN_TIME] >= 0;

	if (read_row(dialect, cells, row, err))
		return true;
	*row = (struct row){ .is_gap = cell_is(first, "Possibly") || cell_is(first, "WARNING:") };
	if (read_header(cells, dialect))
		return timed == (dialect->at[COLUMN_TIME] >= 0) ||
		       FAIL_INPUT(err, "of this header and the one before, only one has times");
	return row->is_gap || cell_is(first, "^C") ||
	       (cells->filled > 1 && (cell_is(first + 1, "tracing...") ||
				      (cell_is(first, "Tracing") && cell_is(first + 1, "block"))));
}

bool snoop_detect(const struct head *head, struct dialect *dialect)
{
	struct cells cells;

	*dialect = (struct dialect){
		.parse = parse,
		.delimiter = ' ',
		.offset_unit = SECTOR_BYTES,
		.size_unit = 1,
		.gap = "without a disk or about lost events, so requests are missing"
	};
	EACH(line, head->lines) {
		cells_split(line, ' ', &cells);

		const bool is_iosnoop = find_cell(&cells, "LATms") >= 0;

		/* Without a latency it is some other table, whose units may differ. */
		if (!(is_iosnoop || find_cell(&cells, "LAT(ms)") >= 0 || head->options->format) ||
		    cells_are_remark(&cells) || !read_header(&cells, dialect))
			continue;
		dialect->format = is_iosnoop ? TRACE_IOSNOOP : TRACE_BIOSNOOP;
		dialect->first_line = (uint64_t)(line - head->lines.items) + 2;
		dialect->time_unit_ns = dialect->at[COLUMN_TIME] < 0 ? 0 : 1e9;
		return true;
	}
	return false;
}
