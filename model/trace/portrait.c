/* Describes a workload from its trace: sizes, bursts, working set and skew. */
#include "model/trace/portrait.h"

#include <math.h>
#include <stdlib.h>

#include "base/map.h"

/* A block's record is its count of accesses, above a bit for reads and one for writes. */
#define OP_BITS 2
#define LOOKAHEAD 12

struct sitting {
	struct portrait portrait;
	struct map blocks;
	size_t most_blocks;
	double accesses;
	int64_t second;
	double in_second;
};

static void release(void *thing)
{
	map_free(&((struct sitting *)thing)->blocks);
}

struct sitting *portrait_start(struct pool *pool, size_t most_blocks)
{
	struct sitting *sitting = pool_alloc(pool, 1, sizeof(*sitting));

	sitting->most_blocks = most_blocks;
	sitting->portrait.peak_iops = NAN;
	for (unsigned i = 0; i < SIZE_CLASSES; i++)
		sitting->portrait.sizes[i].most_bytes = (uint64_t)SECTOR_BYTES << i;
	map_start(&sitting->blocks, sizeof(uint32_t));
	pool_defer(pool, release, sitting);
	return sitting;
}

static bool stays_sampled(void *context, uint64_t key, void *record)
{
	(void)record;
	return block_is_sampled(key, *(const unsigned *)context);
}

static void touch_blocks(struct sitting *sitting, const struct request *request)
{
	const uint64_t last = (request->offset + request->bytes - 1) / PORTRAIT_BLOCK_BYTES;
	unsigned *shift = &sitting->portrait.sample_shift;

	for (uint64_t block = request->offset / PORTRAIT_BLOCK_BYTES; block <= last; block++) {
		const uint64_t key = block_key(request->volume, block);

		if (sitting->blocks.count >= sitting->most_blocks) {
			++*shift;
			map_filter(&sitting->blocks, stays_sampled, shift);
		}
		sitting->accesses++;
		if (!block_is_sampled(key, *shift))
			continue;

		uint32_t *record = map_find_or_add(&sitting->blocks, key);

		*record |= 1U << request->op;
		if (*record <= UINT32_MAX - (1U << OP_BITS))
			*record += 1U << OP_BITS;
	}
}

bool portrait_take(void *context, const void *items, size_t count, struct error *err)
{
	struct sitting *sitting = context;
	struct portrait *portrait = &sitting->portrait;

	(void)err;
	for (const struct request *request = items; count--; request++) {
		if (count >= LOOKAHEAD)
			map_prefetch(&sitting->blocks,
				     block_key(request[LOOKAHEAD].volume,
					       request[LOOKAHEAD].offset / PORTRAIT_BLOCK_BYTES));
		if (request->op > OP_WRITE)
			continue;

		struct size_class *size = portrait->sizes;

		while (size->most_bytes < request->bytes)
			size++;
		size->count[request->op]++;
		size->bytes[request->op] += request->bytes;
		if (request->time_ns / 1000000000 != sitting->second) {
			sitting->second = request->time_ns / 1000000000;
			portrait->peak_iops = fmax(portrait->peak_iops, sitting->in_second);
			sitting->in_second = 0;
		}
		sitting->in_second++;
		touch_blocks(sitting, request);
	}
	return true;
}

static int compare_counts(const void *a, const void *b)
{
	const uint32_t left = *(const uint32_t *)a;
	const uint32_t right = *(const uint32_t *)b;

	return (left > right) - (left < right);
}

/* Summed from the cold end, since a sample may lack the few hottest blocks. */
static void find_skew(struct portrait *portrait, uint32_t *counts, size_t count, double accesses)
{
	static const double hottest[SKEW_STEPS] = { 1, 5, 10, 20, 50 };
	size_t taken = 0;
	double cold = 0;

	qsort(counts, count, sizeof(*counts), compare_counts);
	for (size_t step = SKEW_STEPS; step--;) {
		const double blocks = (double)count * (100 - hottest[step]) / 100;

		while ((double)taken + 1 <= blocks)
			cold += counts[taken++];

		const double part = (blocks - (double)taken) * counts[taken];
		const double percent =
			100 - 100 * ldexp(cold + part, (int)portrait->sample_shift) / accesses;

		portrait->skew[step] =
			(struct skew_step){ hottest[step],
					    count ? fmax(percent, hottest[step]) : NAN };
	}
}

struct portrait portrait_finish(struct pool *pool, const struct sitting *sitting,
				const struct trace_facts *trace)
{
	struct portrait portrait = sitting->portrait;
	const double block_bytes = ldexp(PORTRAIT_BLOCK_BYTES, (int)portrait.sample_shift);
	uint32_t *counts = pool_alloc(pool, sitting->blocks.count + 1, sizeof(*counts));
	size_t count = 0;
	size_t cursor = 0;
	double once = 0;
	uint64_t key;

	for (const uint32_t *record; (record = map_next(&sitting->blocks, &cursor, &key));) {
		counts[count++] = *record >> OP_BITS;
		once += *record >> OP_BITS == 1;
		for (unsigned op = OP_READ; op <= OP_WRITE; op++)
			portrait.touched_bytes[op] += (*record >> op & 1) * block_bytes;
	}
	portrait.trace = trace;
	if (portrait.peak_iops < sitting->in_second)
		portrait.peak_iops = sitting->in_second;
	portrait.working_set_bytes = (double)count * block_bytes;
	portrait.once_percent = 100 * once / (double)count;
	find_skew(&portrait, counts, count, sitting->accesses);
	return portrait;
}
