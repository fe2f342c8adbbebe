/* A traced workload as a recipe's [workload] section. */
#include "formats/trace/workload.h"

#include <math.h>

#include "base/buffer.h"
#include "base/units.h"

/* Whole percentages that add up to 100, as fio wants: each is a step of the rounded running sum. */
static const char *size_split(struct pool *pool, const struct portrait *portrait,
			      enum request_op op)
{
	struct strings parts = { 0 };
	double sum = 0;
	long given = 0;

	for (size_t i = 0; i < SIZE_CLASSES; i++) {
		const struct size_class *size = &portrait->sizes[i];

		sum += size->count[op];

		const long percent = lround(100 * sum / portrait->trace->count[op]) - given;

		if (!percent)
			continue;

		const double mean = size->bytes[op] / size->count[op];
		const long grain = size->most_bytes >= 4096 ? 4096 : (long)size->most_bytes;

		strings_addf(pool, &parts, "%ld/%ld",
			     MAX_OF(lround(mean / (double)grain), 1) * grain, percent);
		given += percent;
	}
	return strings_join(pool, &parts, ":");
}

static const char *zones(struct pool *pool, const struct portrait *portrait)
{
	struct strings parts = { 0 };
	long accesses = 0;
	long blocks = 0;

	for (size_t i = 0; i < SKEW_STEPS; i++) {
		const struct skew_step *step = &portrait->skew[i];
		const long up_to = MAX_OF(lround(step->accesses_percent), accesses);

		strings_addf(pool, &parts, "%ld/%ld", up_to - accesses,
			     lround(step->blocks_percent) - blocks);
		accesses = up_to;
		blocks = lround(step->blocks_percent);
	}
	strings_addf(pool, &parts, "%ld/%ld", 100 - accesses, 100 - blocks);
	return strings_join(pool, &parts, ":");
}

const char *workload_from_portrait(struct pool *pool, const struct portrait *portrait)
{
	const struct trace_facts *trace = portrait->trace;
	struct buffer out = { .pool = pool };
	struct strings splits = { 0 };
	struct strings randoms = { 0 };

	for (enum request_op op = OP_READ; op <= OP_WRITE; op++) {
		if (trace->count[op] == 0)
			continue;
		strings_add(pool, &splits, size_split(pool, portrait, op));
		strings_addf(pool, &randoms, "%.0f",
			     100 - 100 * trace->following[op] / trace->count[op]);
	}
	buffer_printf(&out,
		      "# Measured on a trace of %s requests, which touched %s.\n"
		      "[workload traced]\n",
		      units_whole(pool, trace->requests),
		      units_bytes(pool, portrait->working_set_bytes));
	if (splits.count == 2)
		buffer_printf(&out, "rw = randrw\nrwmixread = %.0f\n",
			      100 * trace->count[OP_READ] / trace->requests);
	else
		buffer_printf(&out, "rw = rand%s\n", trace->count[OP_READ] != 0 ? "read" : "write");
	buffer_printf(
		&out,
		"bssplit = %s\n"
		"percentage_random = %s\n"
		"random_distribution = zoned:%s\n"
		"# Assumed: a trace does not show how many requests could have been waiting.\n"
		"iodepth = 32\n",
		strings_join(pool, &splits, ","), strings_join(pool, &randoms, ","),
		zones(pool, portrait));
	return buffer_text(&out);
}
