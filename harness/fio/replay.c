/* Trace workloads: fio replays a checked copy of the user's trace that fits the arrays. */
#include "harness/fio/replay.h"

#include <inttypes.h>
#include <math.h>

#include "base/os/interrupt.h"
#include "base/os/path.h"
#include "base/words.h"
#include "formats/trace/iolog.h"
#include "formats/trace/reader.h"

#define ALIGNMENT 4096
#define BATCH 65536
/* A short trace is repeated until it lasts at this rate, within a bound on the copy's size. */
#define ASSUMED_IOPS 100e3
#define MOST_REPEATED_REQUESTS 5e6

struct copy {
	const char *source;
	struct iolog_writer *out; /* NULL when only checking */
	uint64_t array_bytes;
	struct request *batch;
	size_t whole; /* the trace's length, if the batch holds all of it */
	struct trace_facts facts;
	uint64_t *bases; /* where each volume starts */
	double requests;
	bool folded;
	int64_t elapsed_ns; /* over all passes */
	int64_t pass_ns;    /* when this pass began */
};

static bool copy_batch(struct copy *copy, size_t count, struct error *err)
{
	for (size_t i = 0; copy->out && i < count; i++) {
		struct request request = copy->batch[i];

		if (request.volume >= copy->facts.volumes.count ||
		    request.bytes > copy->array_bytes)
			return FAIL_AT(err, copy->source, 0, "it changed while it was read");

		const uint64_t wanted = copy->bases[request.volume] + request.offset;

		request.offset = wanted % copy->array_bytes;
		if (request.offset + request.bytes > copy->array_bytes)
			request.offset =
				(copy->array_bytes - request.bytes) / ALIGNMENT * ALIGNMENT;
		copy->folded = copy->folded || request.offset != wanted;
		copy->requests++;
		copy->elapsed_ns = request.time_ns += copy->pass_ns;
		request.volume = 0;
		if (!iolog_take(copy->out, &request, 1, err))
			return false;
	}
	return interrupt_check(err);
}

static bool read_once(struct pool *pool, struct copy *copy, struct error *err)
{
	struct trace *trace;
	size_t count = BATCH;

	if (!trace_open(pool, copy->source, &(struct trace_options){ 0 }, &trace, err))
		return false;
	while (count == BATCH)
		if (!trace_read(trace, copy->batch, BATCH, &count, err) ||
		    !copy_batch(copy, count, err))
			return false;
	if (!copy->out)
		copy->facts = *trace_facts(trace);
	if (copy->facts.requests + copy->facts.others < BATCH)
		copy->whole = count;
	return true;
}

static bool copy_once(struct copy *copy, struct error *err)
{
	struct pool pool = { 0 };

	copy->pass_ns = copy->elapsed_ns;

	const bool ok =
		copy->whole ? copy_batch(copy, copy->whole, err) : read_once(&pool, copy, err);

	pool_free(&pool);
	return ok;
}

static bool check_sizes(const struct copy *copy, struct error *err)
{
	return copy->facts.largest_bytes <= copy->array_bytes ||
	       FAIL_INPUT(err,
			  "%s:%" PRIu64 ": a request of %" PRIu32 " bytes is larger than an array",
			  copy->source, copy->facts.largest_line, copy->facts.largest_bytes);
}

/* Reads the trace through, and lays its volumes end to end. */
static bool survey(const struct run *run, const struct setting *trace, struct copy *copy,
		   struct error *err)
{
	*copy = (struct copy){
		.source = trace->value,
		.array_bytes = run_smallest_array_bytes(run) / ALIGNMENT * ALIGNMENT,
		.batch = pool_alloc(run->pool, BATCH, sizeof(struct request)),
	};
	if (!read_once(run->pool, copy, err) || !check_sizes(copy, err))
		return FAIL_WITHIN(err, "%s:%u: read_iolog", run->recipe->path, trace->line);
	copy->bases = pool_alloc(run->pool, copy->facts.volumes.count + 1, sizeof(uint64_t));
	for (size_t i = 0; i < copy->facts.volumes.count; i++)
		copy->bases[i + 1] =
			copy->bases[i] + (copy->facts.volumes.items[i].extent + ALIGNMENT - 1) /
						 ALIGNMENT * ALIGNMENT;
	return true;
}

bool replay_check(const struct run *run, const struct workload *workload, bool *writes,
		  struct error *err)
{
	const struct setting *trace = settings_find(&workload->options, "read_iolog");
	struct copy copy = { 0 };
	const bool ok = !trace || survey(run, trace, &copy, err);

	*writes = *writes || copy.facts.count[OP_WRITE] != 0 || copy.facts.trims != 0;
	return ok;
}

static const char *copy_name(struct pool *pool, const struct workload *workload)
{
	return pool_printf(pool, "replay-%s.iolog", words_slug(pool, workload->name));
}

static bool write_copy(struct run *run, const struct workload *workload, const char *path,
		       struct error *err)
{
	const struct recipe_sweep *sweep = &run->recipe->sweep;
	const double point_s = sweep->ramp_s + sweep->runtime_s;
	const bool timed =
		words_equal(settings_get(&workload->options, "replay_no_stall", "0"), "0");
	unsigned passes = 0;
	struct copy copy;

	if (!survey(run, settings_find(&workload->options, "read_iolog"), &copy, err) ||
	    !iolog_start(run->pool, path, timed, &copy.out, err))
		return false;
	do {
		if (!copy_once(&copy, err))
			return false;
		passes++;
	} while (copy.requests < fmin(ASSUMED_IOPS * point_s, MOST_REPEATED_REQUESTS) &&
		 (double)copy.elapsed_ns < (timed ? 1.5e9 * point_s : 3e18));
	EACH(caveat, copy.facts.caveats)
		run_caveat(run, "%s", *caveat);
	if (passes > 1)
		run_caveat(run,
			   "the trace of \"%s\" is shorter than a point, so it is replayed over "
			   "and over",
			   workload->name);
	if (copy.folded)
		run_caveat(run,
			   "the trace of \"%s\" reaches past the end of an array, so its offsets "
			   "wrap around",
			   workload->name);
	return iolog_finish(run->pool, copy.out, err);
}

bool replay_prepare(struct run *run, struct error *err)
{
	EACH(workload, run->recipe->workloads) {
		if (!settings_find(&workload->options, "read_iolog"))
			continue;

		const char *path =
			path_join(run->pool, run->directory, copy_name(run->pool, workload));
		const char *source =
			path_resolve(run->pool, settings_get(&workload->options, "read_iolog", ""));

		if (words_equal(source, path_resolve(run->pool, path)))
			return FAIL_INPUT(err,
					  "%s is where rigfit keeps its own copy of the trace; "
					  "move the trace",
					  path);
		if (!write_copy(run, workload, path, err))
			return false;
	}
	return true;
}

struct workload replay_workload(struct pool *pool, const struct workload *workload, const char *up)
{
	struct workload replayed = { .name = workload->name };

	if (!settings_find(&workload->options, "read_iolog"))
		return *workload;
	/* Or else every job holds the whole trace in memory. */
	settings_set(pool, &replayed.options, "read_iolog_chunked", "1");
	EACH(option, workload->options)
		settings_set(pool, &replayed.options, option->key, option->value);
	settings_set(pool, &replayed.options, "read_iolog",
		     path_join(pool, up, copy_name(pool, workload)));
	return replayed;
}
