/* Reads the kernel's block events, as ftrace, trace-cmd and perf script print them. */
#include <string.h>

#include "formats/trace/dialect.h"

#define PERF_PREFIX "block:"
#define DRIVER_EVENTS "block_rq_"

/* A request shows as each, and the first of these that the trace has counts. */
static const char *const events[] = { "block_bio_queue:", "block_rq_issue:", "block_rq_insert:",
				      "block_rq_complete:" };

/* The cell that names a block event, or NULL. A process name before it may hold blanks. */
static const struct cell *find_event(const struct cells *cells, struct cell *name)
{
	for (unsigned i = 0; i < cells->filled; i++) {
		if (!cell_ends_with(&cells->items[i], ':'))
			continue;
		*name = cells->items[i];
		if (cell_starts_with(name, PERF_PREFIX)) {
			name->text += strlen(PERF_PREFIX);
			name->length -= (unsigned)strlen(PERF_PREFIX);
		}
		if (cell_starts_with(name, "block_bio_") || cell_starts_with(name, DRIVER_EVENTS) ||
		    cell_is(name, "block_remap:"))
			return &cells->items[i];
	}
	return NULL;
}

/* Linux 2.6 called the first "block_remap". */
static enum passage_kind kind_of(const struct dialect *dialect, const struct cell *name)
{
	if (cell_is(name, dialect->event))
		return PASSAGE_REQUEST;
	if (dialect->at_driver)
		return cell_is(name, "block_rq_remap:") ? PASSAGE_REMAP : PASSAGE_NONE;
	if (cell_is(name, "block_bio_remap:") || cell_is(name, "block_remap:"))
		return PASSAGE_REMAP;
	return cell_starts_with(name, DRIVER_EVENTS) ? PASSAGE_DRIVER : PASSAGE_NONE;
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

static bool is_time(const struct cell *cell)
{
	return cell_ends_with(cell, ':') && strspn(cell->text, "0123456789.") + 1 == cell->length;
}

/* Other events, stacks, and what the tools say of the trace itself. */
static bool pass_over(const struct cells *cells, struct row *row, struct error *err)
{
	const struct cell *first = cells->items;
	bool known = cell_starts_with(first, "cpus=") || cell_starts_with(first, "CPU") ||
		     cell_is(first, "version") || cell_is(first, "^C");

	if (cell_starts_with(first, "=>") ||
	    (strspn(first->text, "0123456789abcdef") == first->length &&
	     cell_ends_with(&cells->items[cells->filled - 1], ')')))
		return true;
	row->is_note = true;
	for (const struct cell *cell = first; cell < first + cells->filled; cell++) {
		known = known || cell_ends_with(cell, ':');
		/* Another event's text may say anything. */
		if (cell_ends_with(cell, ':') && cell > first && is_time(cell - 1))
			row->is_note = false;
	}
	return known || FAIL_INPUT(err, "expected \"PROCESS [CPU] TIME: EVENT: ...\"");
}

/*
 * After the event: DEVICE RWBS [BYTES] [(COMMAND)] SECTOR + SECTORS [PRIORITY] [NAME]. A remap ends
 * in its source instead.
 */
static bool parse(struct dialect *dialect, const struct cells *cells, struct row *row,
		  struct error *err)
{
	struct passage *passage = &dialect->passage;
	struct cell name;
	const struct cell *event = find_event(cells, &name);

	if (!event)
		return pass_over(cells, row, err);

	const unsigned device = (unsigned)(event - cells->items) + 1;
	const struct cell time = time_before(cells, event);
	const struct cell *items = cells->items;
	unsigned plus = device + 3;
	const bool has_device =
		device < cells->filled && row_read_device(&items[device], &passage->at.device);

	passage->kind = kind_of(dialect, &name);
	passage->at_driver = dialect->at_driver;
	if (passage->kind == PASSAGE_NONE || passage->kind == PASSAGE_DRIVER)
		return true;
	while (plus < cells->filled && !cell_is(&items[plus], "+"))
		plus++;
	if (plus + 2 >= cells->filled || !has_device)
		return FAIL_INPUT(err,
				  "expected \"%.*s MAJOR,MINOR RWBS ... SECTOR + SECTORS ...\"",
				  (int)name.length, name.text);
	row->volume = &items[device];
	row_read_process(passage, cells);
	/* The sector of a flush may be -1. */
	return row_check_label(dialect, cells, err) &&
	       (dialect->at[COLUMN_TIME] < 0 || row_read_time(row, &time, err)) &&
	       cell_number(&items[plus + 1], "the size", &row->size, err) &&
	       (!row->size || cell_number(&items[plus - 1], "the sector", &row->offset, err)) &&
	       (passage->kind == PASSAGE_REMAP ? row_read_remap(passage, cells, plus + 2, err)
					       : row_read_rwbs(row, &items[device + 1], err));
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
	struct cells cells;

	*dialect = (struct dialect){ .parse = parse,
				     .delimiter = ' ',
				     .offset_unit = SECTOR_BYTES,
				     .size_unit = SECTOR_BYTES };
	for (size_t i = 0; i < COUNT_OF(events); i++) {
		for (size_t k = 0; k < head->lines.count; k++) {
			cells_split(&head->lines.items[k], ' ', &cells);

			struct cell name;
			const struct cell *event = find_event(&cells, &name);

			if (cells_are_remark(&cells) || !event || !cell_is(&name, events[i]))
				continue;

			const struct cell time = time_before(&cells, event);

			dialect->format =
				cell_starts_with(event, PERF_PREFIX) ? TRACE_PERF : TRACE_FTRACE;
			dialect->first_line = k + 1;
			dialect->event = events[i];
			dialect->at_driver = cell_starts_with(&name, DRIVER_EVENTS);
			dialect->label = row_label(head->pool, &cells);
			read_clock(head, &time, dialect);
			return true;
		}
	}
	return false;
}
