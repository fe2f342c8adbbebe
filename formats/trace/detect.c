/* Works out a trace's format and units from its first lines. */
#include "formats/trace/detect.h"

#include <string.h>

#include "base/units.h"

#define HEAD_LINES 1000

/* The formats that are not plain tables. Twins share a parser. */
static const struct {
	enum trace_format format;
	enum trace_format twin;
	bool (*detect)(const struct head *head, struct dialect *dialect);
	const char *missing;
} detectors[] = {
	{ TRACE_IOLOG, TRACE_IOLOG, iolog_detect,
	  "not a fio iolog: it must start with \"fio version 2 iolog\", or 3" },
	{ TRACE_BLKPARSE, TRACE_BLKPARSE, blkparse_detect,
	  "no line near the start is a Q, D or C event" },
	{ TRACE_ETW, TRACE_ETW, etw_detect, "no line near the start is \"BeginHeader\"" },
	{ TRACE_FTRACE, TRACE_PERF, events_detect,
	  "no line near the start is a block_bio_queue, block_rq_issue, block_rq_insert or "
	  "block_rq_complete event" },
	{ TRACE_BIOSNOOP, TRACE_IOSNOOP, snoop_detect,
	  "no line near the start is a header with COMM, T or TYPE, SECTOR or BLOCK, and BYTES" },
};

static void copy_head(const struct lines *lines, struct head *head)
{
	for (const char *at = lines->at; at < lines->end && head->lines.count < HEAD_LINES;) {
		const char *stop = memchr(at, lines->terminator, (size_t)(lines->end - at));
		char *text = pool_strndup(
			head->pool, at,
			MIN_OF((size_t)((stop ? stop : lines->end) - at), LONGEST_LINE));

		text[strcspn(text, "\r")] = '\0';
		*APPEND(head->pool, head->lines) = (struct line){ text, strlen(text), true };
		at = stop ? stop + 1 : lines->end;
	}
}

static bool find_format(const struct head *head, struct dialect *dialect, struct error *err)
{
	const enum trace_format format = head->options->format;
	const bool any = format == TRACE_AUTO && !head->options->columns;

	for (size_t i = 0; i < COUNT_OF(detectors); i++) {
		const bool named = format == detectors[i].format || format == detectors[i].twin;

		if ((any || named) && detectors[i].detect(head, dialect))
			return true;
		if (named)
			return FAIL_AT(err, head->name, 1, "%s", detectors[i].missing);
	}
	return columns_detect(head, dialect, err);
}

bool detect_dialect(struct pool *pool, const char *name, const struct lines *lines,
		    const struct trace_options *options, struct dialect *dialect, struct error *err)
{
	struct head head = { pool, name, options, { 0 } };

	copy_head(lines, &head);
	if (!head.lines.count)
		return FAIL_AT(err, name, 0, "the trace has no requests");
	if (lines->end - lines->at > LONGEST_LINE &&
	    !memchr(lines->at, lines->terminator, (size_t)(lines->end - lines->at)))
		return FAIL_AT(err, name, 1, "the line does not end; the limit is %d bytes",
			       LONGEST_LINE);
	if (!find_format(&head, dialect, err))
		return false;
	if (options->time_unit_ns != 0 && dialect->at[COLUMN_TIME] >= 0)
		dialect->time_unit_ns = options->time_unit_ns;
	if (options->offset_unit)
		dialect->offset_unit = options->offset_unit;
	if (options->size_unit)
		dialect->size_unit = options->size_unit;
	return true;
}

static const char *size_unit_text(struct pool *pool, uint64_t unit)
{
	if (unit == 1 || unit == SECTOR_BYTES)
		return unit == 1 ? "bytes" : "sectors";
	return pool_printf(pool, "units of %s", units_bytes(pool, (double)unit));
}

static const char *time_unit_text(struct pool *pool, double ns)
{
	static const char *const names[] = { "ns", "us", "ms", "s" };
	size_t step = 0;

	if (ns == 0)
		return "no times";
	for (; ns >= 1000 && step + 1 < COUNT_OF(names); step++)
		ns /= 1000;
	return ns == 1 ? pool_printf(pool, "times in %s", names[step])
		       : pool_printf(pool, "times in units of %g %s", ns, names[step]);
}

const char *detect_units_text(struct pool *pool, const struct dialect *dialect)
{
	return pool_printf(pool, "offsets in %s, sizes in %s, %s",
			   size_unit_text(pool, dialect->offset_unit),
			   size_unit_text(pool, dialect->size_unit),
			   time_unit_text(pool, dialect->time_unit_ns));
}
