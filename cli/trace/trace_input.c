/* The trace that a command reads: its flags, and what is said of it. */
#include "cli/trace/trace_input.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "base/units.h"
#include "base/words.h"
#include "cli/shipped.h"
#include "formats/fields.h"
#include "model/trace/summary.h"

const struct flag trace_flags[] = {
	{ "format", 0, "NAME",
	  .help = "csv, msr, alibaba, spc, disksim, blkparse, iolog, tencent, etw, ftrace, perf, "
		  "biosnoop, iosnoop, fiu (default: detect)" },
	{ "columns", 0, "NAMES", .help = "a table's, such as time_us,volume,op,offset,size" },
	{ "time-unit", 0, "UNIT", .help = "s, ms, us, ns, or such as 100ns" },
	{ "offset-unit", 0, "SIZE", .help = "1 for bytes, 512 for sectors" },
	{ "size-unit", 0, "SIZE", .help = "likewise" },
	{ "read-code", 0, "0|1", .help = "which of the two marks a read" },
	{ "volume", 0, "NAME", .help = "only this volume's requests", .repeats = true },
	{ "skip-bad-rows", 0, NULL, .help = "count bad rows and go on, rather than stop" },
	{ 0 },
};

static bool read_size_unit(const struct call *call, const char *flag, uint64_t *unit,
			   struct error *err)
{
	static const char *const words[] = { "bytes", "sectors", NULL };
	const int word = call_flag(call, flag) ? words_index(words, call_flag(call, flag)) : -1;

	if (word >= 0)
		*unit = word ? SECTOR_BYTES : 1;
	return word >= 0 || call_block(call, flag, unit, err);
}

static bool read_time_unit(const struct call *call, double *ns, struct error *err)
{
	const char *text = call_flag(call, "time-unit");
	double seconds;

	if (!text)
		return true;
	if (!units_parse_seconds(*text > '9' ? pool_printf(call->pool, "1%s", text) : text,
				 &seconds, err) ||
	    seconds <= 0)
		return FAIL_INPUT(err, "--time-unit: \"%s\" is not s, ms, us, ns, or such as 100ns",
				  text);
	*ns = seconds * 1e9;
	return true;
}

bool trace_input_open(const struct call *call, uint64_t stream_bytes, struct trace **trace,
		      struct error *err)
{
	struct trace_options options = { .columns = call_flag(call, "columns"),
					 .skip_bad_rows = call_flag(call, "skip-bad-rows"),
					 .stream_bytes = stream_bytes };
	unsigned format = TRACE_AUTO;
	unsigned code = 0;

	if (!call_choice(call, "format", trace_format_names, &format, err) ||
	    !call_count(call, "read-code", 0, 1, &code, err) ||
	    !read_time_unit(call, &options.time_unit_ns, err) ||
	    !read_size_unit(call, "offset-unit", &options.offset_unit, err) ||
	    !read_size_unit(call, "size-unit", &options.size_unit, err))
		return false;
	options.format = (enum trace_format)format;
	if (call_flag(call, "read-code"))
		options.read_code = code ? READS_ARE_1 : READS_ARE_0;
	EACH(flag, call->flags)
		if (words_equal(flag->key, "volume"))
			strings_add(call->pool, &options.volumes, flag->value);
	return trace_open(call->pool,
			  shipped_find(call->pool, SHIPPED_TRACE, call->operands.items[0]),
			  &options, trace, err);
}

bool trace_input_check_outputs(const struct call *call, const char *const *flags, struct error *err)
{
	const char *path = call->operands.items[0];
	struct strings outputs = { 0 };
	struct stat trace;
	struct stat output;
	const bool known =
		!(words_equal(path, "-") ? fstat(STDIN_FILENO, &trace) : stat(path, &trace));

	for (; *flags; flags++) {
		const char *name = call_flag(call, *flags);

		if (name && !strings_add_once(call->pool, &outputs, name))
			return FAIL_INPUT(err, "--%s: %s is named twice", *flags, name);
		if (name && known && !stat(name, &output) && output.st_dev == trace.st_dev &&
		    output.st_ino == trace.st_ino)
			return FAIL_INPUT(err, "--%s: %s is the trace itself", *flags, name);
	}
	return true;
}

bool trace_input_check_requests(const struct trace_facts *facts, struct error *err)
{
	return facts->requests > 0 ||
	       FAIL_AT(err, facts->name, 0, "the trace has no reads or writes");
}

#define OWNER struct trace_facts
static const struct field facts_fields[] = {
	{ FIELD("format", TEXT, format) },
	{ FIELD("units", TEXT, units) },
	{ FIELD("requests", WHOLE, requests) },
	{ FIELD("reads", WHOLE, count[OP_READ]) },
	{ FIELD("writes", WHOLE, count[OP_WRITE]) },
	{ FIELD("read_bytes", WHOLE, bytes[OP_READ]) },
	{ FIELD("write_bytes", WHOLE, bytes[OP_WRITE]) },
	{ FIELD("other_requests", WHOLE, others) },
	{ FIELD("empty_requests", WHOLE, empty) },
	{ FIELD("skipped_rows", WHOLE, skipped) },
	{ FIELD("remapped_requests", WHOLE, copies) },
	{ FIELD("lost_events", WHOLE, lost_events) },
	{ FIELD("duration_s", REAL, seconds) },
	{ 0 },
};

json_t *trace_input_json(struct pool *pool, const struct trace_facts *facts)
{
	json_t *document =
		json_pack("{s:o}", "trace", json_from_text(text_printable(pool, facts->name)));

	return fields_write(json_owned(pool, document), facts_fields, facts);
}

void trace_input_print(struct pool *pool, const struct trace_facts *facts)
{
	printf("%s: %s.\nRead as %s: %s.\n", facts->name, trace_summary(pool, facts), facts->format,
	       facts->units);
}
