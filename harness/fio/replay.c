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
	const struct replay *replay;
	struct iolog_writer *out;
	uint64_t array_bytes;
	double requests;
	bool folded;
	int64_t elapsed_ns; /* over all passes */
	int64_t pass_ns;    /* when this pass began */
};

static bool read_trace(struct pool *pool, struct replay *replay, struct error *err)
{
	struct trace *trace;
	size_t count = BATCH;

	if (!trace_open(pool, replay->trace->value, &(struct trace_options){ 0 }, &trace, err))
		return false;
	replay->batch = pool_alloc(pool, BATCH, sizeof(*replay->batch));
	while (count == BATCH) {
		if (!trace_read(trace, replay->batch, BATCH, &count, err) || !interrupt_check(err))
			return false;
		for (size_t i = 0; i < count; i++)
			replay->low_bits |=
				(replay->batch[i].offset | replay->batch[i].bytes) % ALIGNMENT;
	}
	replay->facts = *trace_facts(trace);
	if (replay->facts.requests + replay->facts.others < BATCH)
		replay->whole = count;
	replay->bases = pool_alloc(pool, replay->facts.volumes.count + 1, sizeof(uint64_t));
	for (size_t i = 0; i < replay->facts.volumes.count; i++)
		replay->bases[i + 1] =
			replay->bases[i] + (replay->facts.volumes.items[i].extent + ALIGNMENT - 1) /
						   ALIGNMENT * ALIGNMENT;
	return true;
}

bool replays_read(struct pool *pool, const struct recipe *recipe, struct replays *replays,
		  struct error *err)
{
	EACH(workload, recipe->workloads) {
		struct replay replay = { .workload = workload,
					 .trace = settings_find(&workload->options, "read_iolog") };

		if (!replay.trace)
			continue;
		if (!read_trace(pool, &replay, err))
			return FAIL_WITHIN(err, "%s:%u: read_iolog", recipe->path,
					   replay.trace->line);
		*APPEND(pool, *replays) = replay;
	}
	return true;
}

bool replays_write_with(const struct replays *replays, const struct workload *workload)
{
	EACH(replay, *replays)
		if (replay->workload == workload)
			return replay->facts.count[OP_WRITE] != 0 || replay->facts.trims != 0;
	return false;
}

void replays_check(const struct replays *replays, const struct recipe *recipe, uint64_t array_bytes,
		   struct faults *faults)
{
	EACH(replay, *replays)
		if (replay->facts.largest_bytes > array_bytes / ALIGNMENT * ALIGNMENT)
			faults_add(faults, recipe->path, replay->trace->line,
				   "read_iolog: %s:%" PRIu64 ": a request of %" PRIu32
				   " bytes is larger than an array",
				   replay->trace->value, replay->facts.largest_line,
				   replay->facts.largest_bytes);
}

static bool copy_batch(struct copy *copy, const struct request *batch, size_t count,
		       struct error *err)
{
	const struct replay *replay = copy->replay;

	for (size_t i = 0; i < count; i++) {
		struct request request = batch[i];

		if (request.volume >= replay->facts.volumes.count ||
		    request.bytes > copy->array_bytes)
			return FAIL_AT(err, replay->trace->value, 0,
				       "it changed while it was read");

		const uint64_t wanted = replay->bases[request.volume] + request.offset;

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

static bool copy_from_file(struct pool *pool, struct copy *copy, struct error *err)
{
	struct request *batch = pool_alloc(pool, BATCH, sizeof(*batch));
	struct trace *trace;
	size_t count = BATCH;

	if (!trace_open(pool, copy->replay->trace->value, &(struct trace_options){ 0 }, &trace,
			err))
		return false;
	while (count == BATCH)
		if (!trace_read(trace, batch, BATCH, &count, err) ||
		    !copy_batch(copy, batch, count, err))
			return false;
	return true;
}

static bool copy_once(struct copy *copy, struct error *err)
{
	const struct replay *replay = copy->replay;
	struct pool pool = { 0 };

	copy->pass_ns = copy->elapsed_ns;

	const bool ok = replay->whole ? copy_batch(copy, replay->batch, replay->whole, err)
				      : copy_from_file(&pool, copy, err);

	pool_free(&pool);
	return ok;
}

static const char *copy_name(struct pool *pool, const struct workload *workload)
{
	return pool_printf(pool, "replay-%s.iolog", words_slug(pool, workload->name));
}

static bool write_copy(struct copy copy, const struct recipe_sweep *sweep, const char *path,
		       struct progress *progress, struct error *err)
{
	const struct workload *workload = copy.replay->workload;
	const double point_s = sweep->ramp_s + sweep->runtime_s;
	const bool timed = !workload_has(workload, "replay_no_stall");
	unsigned passes = 0;

	if (!iolog_start(progress->pool, path, timed, &copy.out, err))
		return false;
	do {
		if (!copy_once(&copy, err))
			return false;
		passes++;
	} while (copy.requests < fmin(ASSUMED_IOPS * point_s, MOST_REPEATED_REQUESTS) &&
		 (double)copy.elapsed_ns < (timed ? 1.5e9 * point_s : 3e18));
	EACH(caveat, copy.replay->facts.caveats)
		progress_caveat(progress, "%s", *caveat);
	if (passes > 1)
		progress_caveat(
			progress,
			"the trace of \"%s\" is shorter than a point, so it is replayed over "
			"and over",
			workload->name);
	if (copy.folded)
		progress_caveat(
			progress,
			"the trace of \"%s\" reaches past the end of an array, so its offsets "
			"wrap around",
			workload->name);
	return iolog_finish(progress->pool, copy.out, err);
}

bool replays_prepare(const struct replays *replays, const struct task *task, uint64_t array_bytes,
		     struct progress *progress, struct error *err)
{
	struct pool *pool = progress->pool;

	EACH(replay, *replays) {
		const char *path =
			path_join(pool, task->directory, copy_name(pool, replay->workload));
		const struct copy copy = { .replay = replay,
					   .array_bytes = array_bytes / ALIGNMENT * ALIGNMENT };

		if (words_equal(path_resolve(pool, replay->trace->value), path_resolve(pool, path)))
			return FAIL_INPUT(err,
					  "%s is where rigfit keeps its own copy of the trace; "
					  "move the trace",
					  path);
		if (!write_copy(copy, &task->recipe->sweep, path, progress, err))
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
