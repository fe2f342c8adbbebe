/* Reads the disk events of Event Tracing for Windows, as xperf writes them to CSV. */
#include <string.h>

#include "formats/trace/dialect.h"

#define DELIMITERS ",;\t|"

static const char *const event_names[] = { [OP_READ] = "DiskRead", [OP_WRITE] = "DiskWrite" };

static const struct {
	const char *name;
	enum column column;
} headings[] = {
	{ "TimeStamp", COLUMN_TIME },
	{ "ByteOffset", COLUMN_OFFSET },
	{ "IOSize", COLUMN_SIZE },
	{ "DiskNum", COLUMN_VOLUME },
};

static bool read_headings(const struct cells *cells, struct etw_event *event, struct error *err)
{
	struct etw_event found = { .width = cells->filled };

	for (unsigned i = 1; i < cells->filled; i++) {
		if (cell_starts_with(&cells->items[i], "Process Name"))
			found.process_at = i;
		for (size_t k = 0; k < COUNT_OF(headings); k++)
			if (cell_is(&cells->items[i], headings[k].name))
				found.at[headings[k].column] = i;
	}
	for (size_t k = 0; k < COUNT_OF(headings); k++)
		if (!found.at[headings[k].column])
			return FAIL_INPUT(err, "the header of this event has no column \"%s\"",
					  headings[k].name);
	*event = found;
	return true;
}

/* A process is "NAME ( PID)", without quotes even if the name has commas. */
static unsigned commas_in_process(const struct etw_event *event, const struct cells *cells)
{
	for (unsigned more = 0; event->process_at && event->width + more <= cells->count; more++)
		if (cell_ends_with(&cells->items[event->process_at + more], ')'))
			return more;
	return 0;
}

static bool read_event(const struct etw_event *event, const struct cells *cells, struct row *row,
		       struct error *err)
{
	const unsigned commas = commas_in_process(event, cells);
	const struct cell *found[COLUMNS];

	for (enum column column = 0; column < COLUMNS; column++) {
		const unsigned at =
			event->at[column] + (event->at[column] > event->process_at ? commas : 0);

		/* One more cell shows that this one is not cut short. */
		if (cells->count < MIN_OF(at + 2, event->width))
			return FAIL_INPUT(err, "expected %u cells, and found %u", event->width,
					  cells->count);
		found[column] = &cells->items[at];
	}
	row->is_request = true;
	row->volume = found[COLUMN_VOLUME];
	return row_read_time(row, found[COLUMN_TIME], err) &&
	       cell_number(found[COLUMN_OFFSET], "the offset", &row->offset, err) &&
	       cell_number(found[COLUMN_SIZE], "the size", &row->size, err);
}

/* The header has a line for each kind of event, and may be long, so it is read as it comes. */
static bool parse(struct dialect *dialect, const struct cells *cells, struct row *row,
		  struct error *err)
{
	const struct cell *name = cells->items;

	if (cell_is(name, "BeginHeader") || cell_is(name, "EndHeader"))
		dialect->in_header = cell_is(name, "BeginHeader");
	row->op = cell_is(name, event_names[OP_READ]) ? OP_READ : OP_WRITE;
	row->is_note = cell_starts_with(name, "OS Version");
	if (!cell_is(name, event_names[row->op]))
		return true;

	struct etw_event *event = &dialect->disk_events[row->op];

	if (dialect->in_header && event->width && cells->filled > event->at[COLUMN_TIME] &&
	    cells->items[event->at[COLUMN_TIME]].whole)
		return FAIL_INPUT(err, "an event comes before \"EndHeader\"");
	if (dialect->in_header)
		return read_headings(cells, event, err);
	if (!event->width)
		return FAIL_INPUT(err, "the header has no line for %s", event_names[row->op]);
	return read_event(event, cells, row, err);
}

bool etw_detect(const struct head *head, struct dialect *dialect)
{
	struct cells cells;

	for (size_t i = 0; i + 1 < head->lines.count; i++) {
		const char *delimiter = NULL;

		if (!strcasestr(head->lines.items[i].text, "BeginHeader"))
			continue;
		for (size_t k = i + 1; k < head->lines.count && !delimiter; k++)
			delimiter = strpbrk(head->lines.items[k].text, DELIMITERS);
		*dialect = (struct dialect){ TRACE_ETW,
					     parse,
					     *(delimiter ? delimiter : DELIMITERS),
					     i + 1,
					     .time_unit_ns = 1e3,
					     .offset_unit = 1,
					     .size_unit = 1 };
		cells_split(&head->lines.items[i], dialect->delimiter, &cells);
		if (cell_is(cells.items, "BeginHeader"))
			return true;
	}
	return false;
}
