/* Reads a block trace of any known format as a stream of requests. */
#include "formats/trace/reader.h"

#include <inttypes.h>
#include <math.h>

#include "base/map.h"
#include "base/suggest.h"
#include "base/text.h"
#include "base/words.h"
#include "formats/trace/detect.h"
#include "formats/trace/losses.h"
#include "model/trace/streams.h"

#define LONGEST_NS 3e18 /* 95 years */
#define LEFT_OUT UINT32_MAX
/* Queues reorder requests by less. */
#define DISORDER_NS 60e9

struct trace {
	struct pool *pool;
	struct trace_options options;
	struct lines lines;
	struct dialect dialect;
	struct trace_facts facts;
	struct streams streams;
	struct layers *layers;
	struct losses losses;
	struct map volumes; /* from the hash of a name to its index plus 1, or LEFT_OUT */
	struct strings other_volumes;
	bool started;
	bool ended;
	struct stamp origin;
	int64_t latest_ns;
	uint64_t disorder_line;
	size_t gaps;
	const char *first_fault;
};

static void release(void *thing)
{
	map_free(&((struct trace *)thing)->volumes);
}

bool trace_open(struct pool *pool, const char *path, const struct trace_options *options,
		struct trace **opened, struct error *err)
{
	struct trace *trace = *opened = pool_alloc(pool, 1, sizeof(*trace));
	struct dialect *dialect = &trace->dialect;
	struct trace_facts *facts = &trace->facts;
	struct source *source;

	trace->pool = pool;
	trace->options = *options;
	trace->streams.long_bytes =
		options->stream_bytes ? options->stream_bytes : USUAL_STREAM_BYTES;
	facts->name = words_equal(path, "-") ? "stdin" : path;
	trace->layers = layers_start(pool, &trace->options.volumes);
	map_start(&trace->volumes, sizeof(uint32_t));
	pool_defer(pool, release, trace);
	if (!source_open(pool, path, &source, err))
		return false;
	if (!lines_start(pool, source, &trace->lines, err))
		return FAIL_WITHIN(err, "%s", facts->name);
	if (!detect_dialect(pool, facts->name, &trace->lines, options, dialect, err))
		return false;
	if (dialect->doubt)
		strings_addf(pool, &facts->caveats, "%s: %s", facts->name, dialect->doubt);
	facts->timed = dialect->time_unit_ns != 0;
	facts->tick_ns = dialect->time_unit_ns >= 1e6 ? dialect->time_unit_ns : 0;
	facts->seconds = NAN;
	facts->format = trace_format_names[dialect->format];
	facts->units = detect_units_text(pool, dialect);
	return true;
}

static uint64_t hash_name(uint64_t hash, const struct cell *cell, bool any_case)
{
	if (!cell)
		return hash;
	if (cell->whole)
		return random_mix(hash + cell->number);
	for (unsigned i = 0; i < cell->length; i++) {
		const char c = cell->text[i];

		hash = (hash ^ (uint8_t)(any_case && c >= 'A' && c <= 'Z' ? c | ' ' : c)) *
		       0x100000001b3;
	}
	return random_mix(hash);
}

static const char *name_part(struct pool *pool, const struct cell *cell)
{
	return text_printable(pool, pool_strndup(pool, cell->text, cell->length));
}

static bool add_volume(struct trace *trace, const struct row *row, uint64_t key, uint32_t **number,
		       struct error *err)
{
	struct pool *pool = trace->pool;
	const struct cell *first = row->host ? row->host : row->volume;

	if (trace->volumes.count >= MOST_VOLUMES)
		return FAIL_INPUT(err, "over the limit of %u volumes", MOST_VOLUMES);

	const char *name = first ? name_part(pool, first) : "0";

	if (row->host && row->volume)
		name = pool_printf(pool, "%s_%s", name, name_part(pool, row->volume));
	*number = map_add(&trace->volumes, key);
	if (trace->options.volumes.count && !strings_contain(&trace->options.volumes, name)) {
		*APPEND(pool, trace->other_volumes) = name;
		**number = LEFT_OUT;
		return true;
	}
	APPEND(pool, trace->facts.volumes)->name = name;
	**number = (uint32_t)trace->facts.volumes.count;
	return true;
}

static bool place_in_time(struct trace *trace, const struct row *row, struct request *request,
			  struct error *err)
{
	if (!trace->started)
		trace->origin = row->time;
	trace->started = true;
	if (row->time.fraction != 0)
		trace->facts.tick_ns = 0;

	const double ns = ((double)(int64_t)(row->time.whole - trace->origin.whole) +
			   row->time.fraction - trace->origin.fraction) *
			  trace->dialect.time_unit_ns;

	if (!(fabs(ns) < LONGEST_NS))
		return FAIL_INPUT(err, "the time is more than 95 years from the first");
	if (ns < (double)trace->latest_ns - DISORDER_NS && !trace->disorder_line)
		trace->disorder_line = trace->lines.number;
	trace->latest_ns = MAX_OF(trace->latest_ns, (int64_t)(ns + 0.5));
	request->time_ns = trace->latest_ns;
	return true;
}

static bool place_on_volume(const struct dialect *dialect, const struct row *row,
			    struct request *request, struct error *err)
{
	uint64_t bytes;

	if (row->op == OP_SYNC || row->op == OP_DATASYNC)
		return true;
	if (__builtin_mul_overflow(row->size, dialect->size_unit, &bytes) ||
	    bytes > (row->op == OP_TRIM ? UINT32_MAX : LARGEST_REQUEST))
		return FAIL_INPUT(err,
				  "the size %" PRIu64 " is over the limit of %d GiB for a request",
				  row->size, row->op == OP_TRIM ? 4 : 1);
	if (__builtin_mul_overflow(row->offset, dialect->offset_unit, &request->offset) ||
	    request->offset > LARGEST_OFFSET - bytes)
		return FAIL_INPUT(err, "the offset %" PRIu64 " is over the limit of 128 PiB",
				  row->offset);
	request->bytes = (uint32_t)bytes;
	return true;
}

static void count_request(struct trace *trace, struct request *request)
{
	struct trace_facts *facts = &trace->facts;
	struct trace_volume *volume = &facts->volumes.items[request->volume];

	volume->extent = MAX_OF(volume->extent, request->offset + request->bytes);
	if (request->bytes > facts->largest_bytes) {
		facts->largest_bytes = request->bytes;
		facts->largest_line = trace->lines.number;
	}
	if (request->op > OP_WRITE) {
		facts->others++;
		facts->trims += request->op == OP_TRIM;
		return;
	}
	streams_mark(&trace->streams, request);
	volume->requests++;
	volume->bytes += request->bytes;
	facts->requests++;
	facts->count[request->op]++;
	facts->bytes[request->op] += request->bytes;
	if (request->flags & REQUEST_FOLLOWS) {
		facts->following[request->op]++;
		facts->streaming[request->op] += (request->flags & REQUEST_STREAM) != 0;
	}
}

/* The row comes back empty from a line that has nothing to count. */
static bool read_row(struct trace *trace, const struct line *line, struct cells *cells,
		     struct row *row, struct error *err)
{
	struct dialect *dialect = &trace->dialect;
	const uint64_t number = trace->lines.number;

	if (number >= dialect->first_line && line->length > LONGEST_LINE)
		return FAIL_INPUT(err, "the line is over the limit of %d bytes", LONGEST_LINE);
	cells_split(line, dialect->delimiter, cells);
	dialect->passage.kind = PASSAGE_NONE;
	row->is_note = number < dialect->first_line || cells_are_remark(cells);

	const bool ok = row->is_note || dialect->parse(dialect, cells, row, err);

	if (ok && !row->is_note)
		return true;

	/* A remap that is cut short has no request after it. */
	const bool is_last_remap = dialect->passage.kind == PASSAGE_REMAP && !line->ended;

	*row = (struct row){ 0 };
	dialect->passage.kind = PASSAGE_NONE;
	return losses_read(&trace->losses, line->text, number) || ok || is_last_remap;
}

/* Whether a device above has had the request already. */
static bool is_copy(struct trace *trace, const struct row *row)
{
	struct passage *passage = &trace->dialect.passage;

	if (!passage->kind || (passage->kind == PASSAGE_REQUEST && !row->is_request))
		return false;
	passage->at.sector = row->offset;
	passage->has_data = row->size;
	passage->time_s =
		((double)row->time.whole + row->time.fraction) * trace->dialect.time_unit_ns / 1e9;
	return layers_follow(trace->layers, passage);
}

/* Adds 1 to `count` if the line holds a request. */
static bool read_line(struct trace *trace, const struct line *line, struct request *request,
		      size_t *count, struct error *err)
{
	struct dialect *dialect = &trace->dialect;
	struct row row = { 0 };
	struct cells cells;

	if (!read_row(trace, line, &cells, &row, err))
		return false;
	trace->gaps += row.is_gap;
	if (is_copy(trace, &row)) {
		trace->facts.copies++;
		return true;
	}
	if (!row.is_request)
		return true;
	*request = (struct request){ .op = (uint8_t)row.op, .flags = row.flags };
	if (!place_on_volume(dialect, &row, request, err))
		return false;
	if (!request->bytes && row.op != OP_SYNC && row.op != OP_DATASYNC) {
		trace->facts.empty++;
		return true;
	}

	const uint64_t key = hash_name(hash_name(1, row.host, true), row.volume,
				       dialect->format != TRACE_IOLOG) >>
			     1;
	uint32_t *number = map_find(&trace->volumes, key);

	if (!number && !add_volume(trace, &row, key, &number, err))
		return false;
	if (*number == LEFT_OUT)
		return true;
	request->volume = (uint16_t)(*number - 1);
	if (!place_in_time(trace, &row, request, err))
		return false;
	count_request(trace, request);
	++*count;
	if (!line->ended && dialect->ends_in_number)
		strings_addf(trace->pool, &trace->facts.caveats,
			     "%s:%" PRIu64
			     ": the last line has no line end, so its last number may "
			     "be cut short",
			     trace->facts.name, trace->lines.number);
	return true;
}

static bool fail_here(const struct trace *trace, struct error *err)
{
	return FAIL_WITHIN(err, "%s:%" PRIu64, trace->facts.name, trace->lines.number);
}

/* True if the row may be skipped. */
static bool meet_bad_row(struct trace *trace, const struct line *line, struct error *err)
{
	if (!line->ended)
		error_prefix(err, "the last line is cut short");
	fail_here(trace, err);
	if (!trace->options.skip_bad_rows)
		return false;
	if (trace->facts.skipped++ == 0)
		trace->first_fault = pool_strdup(trace->pool, err->message);
	return true;
}

static bool check_volumes(const struct trace *trace, struct error *err)
{
	const struct strings below = layers_below(trace->layers);

	EACH(wanted, trace->options.volumes) {
		bool found = strings_contain(&below, *wanted);

		EACH(volume, trace->facts.volumes)
			found = found || words_equal(volume->name, *wanted);
		if (!found)
			return FAIL_AT(err, trace->facts.name, 0, "has no volume \"%s\"; %s",
				       *wanted,
				       suggest_word(trace->pool, *wanted, &trace->other_volumes));
	}
	return true;
}

static bool finish(struct trace *trace, struct error *err)
{
	struct trace_facts *facts = &trace->facts;
	struct pool *pool = trace->pool;

	trace->ended = true;
	if (!check_volumes(trace, err))
		return false;
	if (facts->requests == 0 && facts->others == 0)
		return trace->first_fault
			       ? FAIL_INPUT(err, "%s; and no row is sound", trace->first_fault)
			       : FAIL_AT(err, facts->name, 0, "the trace has no requests");
	if (trace->latest_ns)
		facts->seconds = (double)trace->latest_ns / 1e9;
	if (facts->skipped != 0)
		strings_addf(pool, &facts->caveats, "skipped %s; the first is %s",
			     words_count(pool, (size_t)facts->skipped, "bad row"),
			     trace->first_fault);
	if (facts->empty != 0)
		strings_addf(pool, &facts->caveats, "%s: left out %s of no bytes", facts->name,
			     words_count(pool, (size_t)facts->empty, "request"));
	losses_tell(pool, &trace->losses, facts);
	layers_tell(trace->layers, facts);
	if (trace->gaps)
		strings_addf(pool, &facts->caveats, "%s: passed over %s %s", facts->name,
			     words_count(pool, trace->gaps, "row"), trace->dialect.gap);
	if (trace->disorder_line)
		strings_addf(pool, &facts->caveats,
			     "%s:%" PRIu64 ": the time goes back by over a minute; requests are "
			     "taken in the file's order, so sort it if it joins several traces",
			     facts->name, trace->disorder_line);
	return true;
}

bool trace_read(struct trace *trace, struct request *requests, size_t room, size_t *count,
		struct error *err)
{
	for (*count = 0; *count < room && !trace->ended;) {
		struct line line;

		if (!lines_next(&trace->lines, &line, err))
			return fail_here(trace, err);
		if (!line.text)
			return finish(trace, err);
		if (!read_line(trace, &line, requests + *count, count, err) &&
		    !meet_bad_row(trace, &line, err))
			return false;
	}
	return true;
}

static bool fill(void *context, void *items, size_t room, size_t *count, struct error *err)
{
	return trace_read(context, items, room, count, err);
}

bool trace_feed(struct trace *trace, const struct relay_sink *sinks, size_t count,
		struct error *err)
{
	return relay_run(&(struct relay_source){ fill, trace, sizeof(struct request) }, sinks,
			 count, err);
}

const struct trace_facts *trace_facts(const struct trace *trace)
{
	return &trace->facts;
}
