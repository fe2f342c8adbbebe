/* The state of one run of a recipe. */
#include "harness/run.h"

#include <math.h>

#include "base/units.h"

#define FORMAT_TEXT(text)                                       \
	do {                                                    \
		va_list args;                                   \
		va_start(args, format);                         \
		(text) = pool_vprintf(run->pool, format, args); \
		va_end(args);                                   \
	} while (0)

void run_note(const struct run *run, const char *format, ...)
{
	const char *text;

	FORMAT_TEXT(text);
	run->observer->note(run->observer->context, text);
}

void run_warn(struct run *run, const char *format, ...)
{
	const char *text;

	FORMAT_TEXT(text);
	if (strings_add_once(run->pool, &run->warned, text))
		run->observer->warning(run->observer->context, text);
}

void run_caveat(struct run *run, const char *format, ...)
{
	const char *text;

	FORMAT_TEXT(text);
	strings_add_once(run->pool, &run->results.rig.caveats, text);
	run_warn(run, "%s", text);
}

void run_refuse(struct run *run, const struct device *device, const char *format, ...)
{
	const char *text;

	FORMAT_TEXT(text);
	strings_addf(run->pool, &run->refusals, "%s:%u: refused: %s %s", run->recipe->path,
		     device->line, device->listed, text);
}

void run_progress(const struct run *run, const char *doing, double iops, double elapsed_s)
{
	const double done_s = fmin(run->done_s + elapsed_s, run->total_s);
	const struct progress progress = {
		.doing = doing,
		.iops = iops,
		.done = run->total_s > 0 ? done_s / run->total_s : 0,
		.left_s = run->total_s - done_s,
	};

	run->observer->progress(run->observer->context, &progress);
}

struct arrays run_arrays(struct pool *pool, const struct run *run, const struct load *load)
{
	struct arrays busy = { 0 };

	for (unsigned i = 0; i < load->enclosures; i++) {
		const struct enclosure *enclosure = &run->enclosures.items[load->position + i];

		for (unsigned j = 0; j < enclosure->used && busy.count < load->arrays; j++)
			*APPEND(pool, busy) = enclosure->arrays.items[j];
	}
	return busy;
}

struct array_refs run_used_arrays(struct pool *pool, const struct run *run)
{
	struct array_refs used = { 0 };

	EACH(enclosure, run->enclosures)
		for (size_t i = 0; i < MIN_OF(enclosure->used, enclosure->arrays.count); i++)
			*APPEND(pool, used) = &enclosure->arrays.items[i];
	return used;
}

uint64_t run_smallest_array_bytes(const struct run *run)
{
	uint64_t smallest = UINT64_MAX;

	EACH(enclosure, run->enclosures)
		for (size_t i = 0; i < MIN_OF(enclosure->used, enclosure->arrays.count); i++)
			if (enclosure->arrays.items[i].bytes)
				smallest = MIN_OF(smallest, enclosure->arrays.items[i].bytes);
	return smallest == UINT64_MAX ? 1024 * GIB : smallest;
}

bool workload_writes(const struct run *run, const struct workload *workload)
{
	return strings_contain(&run->writing_workloads, workload->name);
}
