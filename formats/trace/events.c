/* Reads the kernel's block events, as ftrace, trace-cmd and perf script print them. */
#include <string.h>

#include "formats/trace/dialect.h"

#define PERF_PREFIX "block:"

/* A request shows as each, and the first of these that the trace has counts. */
static const char *const events[] = { "block_bio_queue:", "block_rq_issue:", "block_rq_insert:",
				      "block_rq_complete:" };

/* The cell that names the event, or NULL. A process name before it may hold blanks. */
static const struct cell *find_event(const struct cells *cells, const char *event)
{
	for (unsigned i = 0; i < cells->filled; i++) {
		struct cell name = cells->items[i];

		if (!cell_ends_with(&name, ':'))
			continue;
		if (cell_starts_with(&name, PERF_PREFIX)) {
			name.text += strlen(PERF_PREFIX);
			name.length -= (unsigned)strlen(PERF_PREFIX);
		}
		if (cell_is(&name, event))
			return &cells->items[i];
	}
	return NULL;
}

/* Without its colon, and empty if there is none. perf may put a count between it and the event. */
static struct cell time_before(const struct cells *cells, const struct cell *event)
{
	const struct cell *at = event;

	if (at > cells->items && at[-1].whole)
		at--;
	if (at == cells->items || !cell_ends_with(at - 1, ':'))
		return (struct cell){ .text = "" };
	return (struct cell){ at[-1].text, at[-1].length - 1, false, at[-1].number };
}

/* Other events, stacks, and what the tools say of the trace itself. */
static bool pass_over(const struct cells *cells, struct row *row, struct error *err)
{
	const struct cell *first = cells->items;
	bool known = cell_starts_with(first, "=>") || cell_starts_with(first, "cpus=") ||
		     cell_starts_with(first, "CPU") || cell_is(first, "version") ||
		     cell_is(first, "^C") ||
		     (strspn(first->text, "0123456789abcdef") == first->length &&
		      cell_ends_with(&cells->items[cells->filled - 1], ')'));

	for (const struct cell *cell = first; cell < first + cells->filled; cell++) {
		known = known || cell_ends_with(cell, ':');
		row->is_gap = row->is_gap || cell_is(cell, "[LOST") || cell_is(cell, "DROPPED]") ||
			      cell_is(cell, "PERF_RECORD_LOST");
	}
	return known || row->is_gap ||
	       FAIL_INPUT(err, "expected \"PROCESS [CPU] TIME: EVENT: ...\"");
}

/* After the event: DEVICE RWBS [BYTES] [(COMMAND)] SECTOR + SECTORS [PRIORITY] [NAME]. */
static bool parse(struct dialect *dialect, const struct cells *cells, struct row *row,
		  struct error *err)
{
	const struct cell *event = find_event(cells, dialect->event);

	if (!event)
		return pass_over(cells, row, err);

	const unsigned device = (unsigned)(event - cells->items) + 1;
	const struct cell time = time_before(cells, event);
	const struct cell *items = cells->items;
	unsigned plus = device + 3;

	while (plus < cells->filled && !cell_is(&items[plus], "+"))
		plus++;
	if (plus + 2 >= cells->filled || !memchr(items[device].text, ',', items[device].length))
		return FAIL_INPUT(err,
				  "expected \"%s MAJOR,MINOR RWBS ... SECTOR + SECTORS [NAME]\"",
				  dialect->event);
	row->volume = &items[device];
	/* The sector of a flush may be -1. */
	return (dialect->at[COLUMN_TIME] < 0 || row_read_time(row, &time, err)) &&
	       cell_number(&items[plus + 1], "the size", &row->size, err) &&
	       (!row->size || cell_number(&items[plus - 1], "the sector", &row->offset, err)) &&
	       row_read_rwbs(row, &items[device + 1], err);
}

/* Seconds have decimals. A clock that counts cycles or events has none. */
static void read_clock(const struct head *head, const struct cell *time, struct dialect *dialect)
{
	struct stamp stamp;

	if (!cell_stamp(time, &stamp)) {
		dialect->at[COLUMN_TIME] = -1;
		dialect->doubt = "the events have no times in seconds, so times are left out";
	} else if (memchr(time->text, '.', time->length)) {
		dialect->time_unit_ns = 1e9;
	} else if (head->options->time_unit_ns == 0) {
		dialect->doubt =
			"the clock does not count seconds, so times are left out; give --time-unit";
	}
}

bool events_detect(const struct head *head, struct dialect *dialect)
{
	size_t first = head->lines.count;
	struct cells cells;

	*dialect = (struct dialect){ .parse = parse,
				     .delimiter = ' ',
				     .offset_unit = SECTOR_BYTES,
				     .size_unit = SECTOR_BYTES,
				     .gap = "about lost events, so requests are missing" };
	for (size_t i = 0; i < COUNT_OF(events); i++) {
		for (size_t k = 0; k < head->lines.count; k++) {
			cells_split(&head->lines.items[k], ' ', &cells);

			const struct cell *event = find_event(&cells, events[i]);
			struct row row = { 0 };
			struct error ignored;

			if (cells_are_remark(&cells))
				continue;
			if (event || (pass_over(&cells, &row, &ignored) && row.is_gap))
				first = MIN_OF(first, k);
			if (!event)
				continue;

			const struct cell time = time_before(&cells, event);

			dialect->format =
				cell_starts_with(event, PERF_PREFIX) ? TRACE_PERF : TRACE_FTRACE;
			dialect->first_line = first + 1;
			dialect->event = events[i];
			read_clock(head, &time, dialect);
			return true;
		}
	}
	return false;
}
