/* Reads and writes fio's iolog, versions 2 and 3. */
#include "formats/trace/iolog.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/os/draft.h"
#include "base/os/interrupt.h"
#include "formats/trace/dialect.h"

#define BUFFER_BYTES ((size_t)64 << 10)
#define MOST_LINE_BYTES 128

const char *const iolog_actions[] = { "read", "write", "trim", "sync", "datasync", "read", NULL };

static bool parse(struct dialect *dialect, const struct cells *cells, struct row *row,
		  struct error *err)
{
	const struct cell *words = cells->items + dialect->stamped;
	const unsigned count = cells->filled - dialect->stamped;

	/* fio appends to a log that exists. */
	if (count >= 3 && cell_is(cells->items, "fio") && cell_is(cells->items + 1, "version"))
		return true;
	if (count == 2 && (cell_is(words + 1, "add") || cell_is(words + 1, "open") ||
			   cell_is(words + 1, "close")))
		return true;
	if (count != 4)
		return FAIL_INPUT(err, "expected \"%sFILE ACTION OFFSET LENGTH\"",
				  dialect->stamped ? "TIME " : "");
	row->time.whole = dialect->waited_us;
	row->volume = words;
	if ((dialect->stamped && !row_read_time(row, cells->items, err)) ||
	    !cell_number(words + 2, "the offset", &row->offset, err) ||
	    !cell_number(words + 3, "the size", &row->size, err))
		return false;
	if (cell_is(words + 1, "wait")) {
		dialect->waited_us += row->offset;
		return true;
	}
	row->is_request = true;
	for (row->op = OP_READ; row->op < OP_VERIFY; row->op++)
		if (cell_is(words + 1, iolog_actions[row->op]))
			return true;
	return cell_refuse(words + 1, "unknown action", "", err);
}

bool iolog_detect(const struct head *head, struct dialect *dialect)
{
	EACH(line, head->lines) {
		const char *third = strcasestr(line->text, "fio version 3 iolog");
		const char *title = third ? third : strcasestr(line->text, "fio version 2 iolog");
		const bool stamped = third;

		/* A prefix on every line would become a part of the files' names. */
		if (!title || title != line->text + strcspn(line->text, "0123456789:fF"))
			continue;
		*dialect = (struct dialect){ TRACE_IOLOG,
					     parse,
					     ' ',
					     (uint64_t)(line - head->lines.items) + 2,
					     .time_unit_ns = 1e3,
					     .offset_unit = 1,
					     .size_unit = 1,
					     .ends_in_number = true,
					     .stamped = stamped };
		return true;
	}
	return false;
}

struct iolog_writer {
	struct draft *draft;
	bool timed;
	unsigned volumes;
	int64_t time_ns;
	uint64_t written;
	size_t length;
	char buffer[BUFFER_BYTES];
};

static bool flush(struct iolog_writer *writer, struct error *err)
{
	const size_t length = writer->length;

	writer->length = 0;
	writer->written += length;
	return interrupt_check(err) &&
	       draft_write(writer->draft, writer->written - length, writer->buffer, length, err);
}

/* Pauses go out as version 3 time stamps: fio's "wait" does not do what its manual says. */
static bool add_line(struct iolog_writer *writer, unsigned volume, const char *action,
		     const struct request *request, struct error *err)
{
	char *start = writer->buffer + writer->length;
	char *at = start;

	if (writer->timed)
		at += sprintf(at, "%" PRId64 " ", writer->time_ns / 1000 + 1);
	at += sprintf(at, "volume%u %s", volume, action);
	if (request)
		at += sprintf(at, " %" PRIu64 " %" PRIu32, request->offset, request->bytes);
	*at++ = '\n';
	writer->length += (size_t)(at - start);
	return writer->length < BUFFER_BYTES - MOST_LINE_BYTES || flush(writer, err);
}

bool iolog_start(struct pool *pool, const char *path, bool timed, struct iolog_writer **writer,
		 struct error *err)
{
	*writer = pool_alloc(pool, 1, sizeof(**writer));
	(*writer)->timed = timed;
	(*writer)->length = (size_t)sprintf((*writer)->buffer, "fio version %d iolog\n", 2 + timed);
	draft_clear(path);
	return draft_open(pool, path, &(*writer)->draft, err);
}

bool iolog_take(void *context, const void *items, size_t count, struct error *err)
{
	struct iolog_writer *writer = context;

	for (const struct request *request = items; count--; request++) {
		for (; writer->volumes <= request->volume; writer->volumes++)
			if (!add_line(writer, writer->volumes, "add", NULL, err) ||
			    !add_line(writer, writer->volumes, "open", NULL, err))
				return false;
		writer->time_ns = request->time_ns;
		if (!add_line(writer, request->volume, iolog_actions[request->op], request, err))
			return false;
	}
	return true;
}

bool iolog_finish(struct pool *pool, struct iolog_writer *writer, struct error *err)
{
	for (unsigned volume = 0; volume < writer->volumes; volume++)
		if (!add_line(writer, volume, "close", NULL, err))
			return false;
	return flush(writer, err) && drafts_commit(pool, &writer->draft, 1, err);
}
