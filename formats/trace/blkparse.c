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
	SECTORS
};

/* Queued, issued, completed: a request shows as each, and the earliest that the trace has counts.
 */
static const char actions[] = "QDC";

static bool is_event(const struct cells *cells)
{
	const struct cell *device = &cells->items[DEVICE];

	return cells->filled > RWBS && memchr(device->text, ',', device->length) &&
	       cells->items[CPU].whole && cells->items[SEQUENCE].whole &&
	       cells->items[ACTION].length <= 2 && !cells->items[ACTION].whole;
}

static bool is_action(const struct cells *cells, char action)
{
	return cells->items[ACTION].length == 1 && *cells->items[ACTION].text == action;
}

/* An F before the operation is a flush, and one after it is FUA (the kernel's blk_fill_rwbs). */
static void read_rwbs(const struct cell *cell, struct row *row)
{
	const char *at = cell->text + (*cell->text == 'F' && cell->length > 1);
	const char *end = cell->text + cell->length;

	row->op = *at == 'R' ? OP_READ : *at == 'W' ? OP_WRITE : *at == 'D' ? OP_TRIM : OP_SYNC;
	row->is_request = row->op != OP_SYNC || *cell->text == 'F';
	if (at + 1 < end && at[1] == 'F')
		row->flags = REQUEST_FUA;
}

static bool parse(struct dialect *dialect, const struct cells *cells, struct row *row,
		  struct error *err)
{
	const struct cell *items = cells->items;

	if (!is_event(cells)) {
		dialect->in_summary = dialect->in_summary || !strncmp(items->text, "CPU", 3) ||
				      cell_is(items, "Total") || cell_is(items, "Throughput");
		return dialect->in_summary || cell_is(items, "Input") ||
		       FAIL_INPUT(err, "expected \"DEVICE CPU SEQUENCE TIME PID ACTION RWBS ...\"");
	}
	dialect->in_summary = false;
	if (!is_action(cells, dialect->action))
		return true;

	const struct cell *last = &items[cells->filled - 1];

	if (!last->length || last->text[last->length - 1] != ']')
		return FAIL_INPUT(err, "the event does not end with a name in [brackets]");
	read_rwbs(&items[RWBS], row);
	row->volume = &items[DEVICE];
	/* Without a range it is a flush, or a command that was passed through. */
	if (cells->filled <= SECTORS || !cell_is(&items[PLUS], "+")) {
		row->op = OP_SYNC;
		row->is_request = *items[RWBS].text == 'F';
		return row_read_time(row, &items[TIME], err);
	}
	return row_read_time(row, &items[TIME], err) &&
	       cell_number(&items[SECTOR], "the sector", &row->offset, err) &&
	       cell_number(&items[SECTORS], "the size", &row->size, err);
}

bool blkparse_detect(const struct head *head, struct dialect *dialect)
{
	struct cells cells;
	size_t first = 0;

	for (const char *action = actions; *action; action++) {
		EACH(line, head->lines) {
			cells_split(line, ' ', &cells);
			if (!is_event(&cells))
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
