/* Reads blkparse's default output: DEVICE CPU SEQUENCE TIME PID ACTION RWBS SECTOR + N [NAME]. */
#include <string.h>

#include "formats/trace/dialect.h"

enum place {
	DEVICE,
	CPU,
	SEQUENCE,
	TIME,
	PID,
	ACTION,
	RWBS,
	SECTOR,
	PLUS,
	SECTORS,
	ARROW,
};

/* Queued, issued, completed: a request shows as each, and the earliest that the trace has counts.
 */
static const char actions[] = "QDC";

static bool is_event(const struct cells *cells, uint32_t *device)
{
	return cells->filled > RWBS && row_read_device(&cells->items[DEVICE], device) &&
	       cells->items[CPU].whole && cells->items[SEQUENCE].whole &&
	       cells->items[ACTION].length <= 2 && !cells->items[ACTION].whole;
}

static bool is_action(const struct cells *cells, char action)
{
	return cells->items[ACTION].length == 1 && *cells->items[ACTION].text == action;
}

/* With -s each program has one, under "NAME (PID)" or "NAME (PID, ...)". */
static bool starts_summary(const struct cells *cells)
{
	const struct cell *first = cells->items;
	const struct cell *last = &cells->items[cells->filled - 1];

	return cell_starts_with(first, "CPU") || cell_is(first, "Total") ||
	       cell_is(first, "Throughput") || cell_is(first, "Reads") || cell_is(first, "===") ||
	       cell_is(first, "Events") || cell_is(last, "...)") ||
	       (cell_starts_with(last, "(") && cell_ends_with(last, ')') &&
		strspn(last->text + 1, "0123456789") + 2 == last->length);
}

/* And the time. A flush has no range. */
static bool read_range(const struct cells *cells, struct row *row, struct error *err)
{
	const struct cell *items = cells->items;

	if (cells->filled > SECTORS && cell_is(&items[PLUS], "+") &&
	    !(cell_number(&items[SECTOR], "the sector", &row->offset, err) &&
	      cell_number(&items[SECTORS], "the size", &row->size, err)))
		return false;
	return row_read_time(row, &items[TIME], err);
}

static bool parse(struct dialect *dialect, const struct cells *cells, struct row *row,
		  struct error *err)
{
	const struct cell *items = cells->items;
	struct passage *passage = &dialect->passage;

	if (!is_event(cells, &passage->at.device)) {
		row->is_note = true;
		dialect->in_summary = dialect->in_summary || starts_summary(cells);
		return dialect->in_summary || cell_is(items, "Input") ||
		       FAIL_INPUT(err, "expected \"DEVICE CPU SEQUENCE TIME PID ACTION RWBS ...\"");
	}
	dialect->in_summary = false;
	if (is_action(cells, 'A')) {
		passage->kind = PASSAGE_REMAP;
		return row_read_remap(passage, cells, ARROW, err) && read_range(cells, row, err);
	}
	passage->at_driver = is_action(cells, 'D');
	if (!is_action(cells, dialect->action)) {
		passage->kind = passage->at_driver ? PASSAGE_DRIVER : PASSAGE_NONE;
		return true;
	}
	if (!cell_ends_with(&items[cells->filled - 1], ']'))
		return FAIL_INPUT(err, "the event does not end with a name in [brackets]");
	row->volume = &items[DEVICE];
	passage->kind = PASSAGE_REQUEST;
	row_read_process(passage, cells);
	return read_range(cells, row, err) && row_read_rwbs(row, &items[RWBS], err);
}

bool blkparse_detect(const struct head *head, struct dialect *dialect)
{
	struct cells cells;
	size_t first = 0;
	uint32_t device;

	for (const char *action = actions; *action; action++) {
		EACH(line, head->lines) {
			cells_split(line, ' ', &cells);
			if (!is_event(&cells, &device))
				continue;
			first = first ? first : (size_t)(line - head->lines.items) + 1;
			if (!is_action(&cells, *action))
				continue;
			*dialect = (struct dialect){ TRACE_BLKPARSE,
						     parse,
						     ' ',
						     first,
						     .time_unit_ns = 1e9,
						     .offset_unit = SECTOR_BYTES,
						     .size_unit = SECTOR_BYTES,
						     .action = *action };
			return true;
		}
	}
	return false;
}
