/* Trace workloads: fio replays a checked copy of the user's iolog that fits the arrays. */
#include "harness/replay.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "base/file.h"
#include "base/interrupt.h"
#include "base/words.h"
#include "formats/iolog.h"

#define ALIGNMENT 4096
/* A short trace is repeated until it lasts at this rate, within a bound on the copy's size. */
#define ASSUMED_IOPS 100e3
#define MOST_REPEATED_REQUESTS 5e6

struct copy {
	FILE *out; /* NULL when only checking */
	uint64_t array_bytes;
	uint64_t requests;
	uint64_t folded;
	uint64_t trace_us;   /* the time of the latest request, as the trace has it */
	uint64_t elapsed_us; /* over all passes */
	bool timed;
	bool started;
	bool writes;
};

/* Pauses go out as version 3 time stamps: fio's "wait" does not do what its manual says. */
static void start_line(const struct copy *copy)
{
	if (copy->timed)
		fprintf(copy->out, "%" PRIu64 " ", copy->elapsed_us + 1);
}

static void write_file_action(const struct copy *copy, const char *action)
{
	start_line(copy);
	fprintf(copy->out, "a %s\n", action);
}

static void write_request(struct copy *copy, const struct iolog_request *request, uint64_t offset)
{
	if (copy->started && request->time_us > copy->trace_us)
		copy->elapsed_us += request->time_us - copy->trace_us;
	copy->trace_us = request->time_us;
	copy->started = true;
	start_line(copy);
	fprintf(copy->out, "a %s %" PRIu64 " %" PRIu64 "\n", iolog_action_names[request->action],
		offset, request->bytes);
}

static bool copy_request(void *context, const struct iolog_request *request, struct error *err)
{
	struct copy *copy = context;
	uint64_t offset = request->offset % copy->array_bytes;

	if (request->bytes > copy->array_bytes)
		return FAIL_INPUT(err, "a request of %" PRIu64 " bytes is larger than an array",
				  request->bytes);
	if (offset + request->bytes > copy->array_bytes)
		offset = (copy->array_bytes - request->bytes) / ALIGNMENT * ALIGNMENT;
	copy->folded += offset != request->offset;
	copy->requests++;
	copy->writes =
		copy->writes || request->action == IOLOG_WRITE || request->action == IOLOG_TRIM;
	if (copy->out)
		write_request(copy, request, offset);
	return interrupt_check(err);
}

static bool copy_once(const struct run *run, const struct setting *trace, struct copy *copy,
		      struct error *err)
{
	copy->array_bytes = run_smallest_array_bytes(run) / ALIGNMENT * ALIGNMENT;
	copy->started = false;
	if (iolog_read(trace->value, copy_request, copy, err) &&
	    (copy->requests || FAIL_AT(err, trace->value, 0, "the trace has no requests")))
		return true;
	return FAIL_WITHIN(err, "%s:%u: read_iolog", run->recipe->path, trace->line);
}

bool replay_check(const struct run *run, const struct workload *workload, bool *writes,
		  struct error *err)
{
	const struct setting *trace = settings_find(&workload->options, "read_iolog");
	struct copy copy = { 0 };
	const bool ok = !trace || copy_once(run, trace, &copy, err);

	*writes = *writes || copy.writes;
	return ok;
}

static const char *copy_name(struct pool *pool, const struct workload *workload)
{
	return pool_printf(pool, "replay-%s.iolog", words_slug(pool, workload->name));
}

static bool write_copy(struct run *run, const struct workload *workload, struct copy *copy,
		       struct error *err)
{
	const struct recipe_sweep *sweep = &run->recipe->sweep;
	const struct setting *trace = settings_find(&workload->options, "read_iolog");

	const double point_s = sweep->ramp_s + sweep->runtime_s;
	unsigned passes = 0;

	copy->timed = words_equal(settings_get(&workload->options, "replay_no_stall", "0"), "0");
	fprintf(copy->out, "fio version %d iolog\n", copy->timed ? 3 : 2);
	write_file_action(copy, "add");
	write_file_action(copy, "open");
	do {
		if (!copy_once(run, trace, copy, err))
			return false;
		passes++;
	} while ((double)copy->requests < fmin(ASSUMED_IOPS * point_s, MOST_REPEATED_REQUESTS) &&
		 !(copy->timed && (double)copy->elapsed_us > 1.5e6 * point_s));
	write_file_action(copy, "close");
	if (passes > 1)
		run_caveat(run,
			   "the trace of \"%s\" is shorter than a point, so it is replayed over "
			   "and over",
			   workload->name);
	if (copy->folded)
		run_caveat(run,
			   "the trace of \"%s\" reaches past the end of an array, so its offsets "
			   "wrap around",
			   workload->name);
	return true;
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

		struct copy copy = { .out = fopen(path, "we") };

		if (!copy.out)
			return FAIL_ERRNO(err, "cannot write %s", path);

		const bool copied = write_copy(run, workload, &copy, err);
		const bool written = !ferror(copy.out);

		if ((fclose(copy.out) != 0 || !written) && copied)
			return FAIL_ERRNO(err, "cannot write %s", path);
		if (!copied)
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
