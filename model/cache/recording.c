/* A trace kept for replay. */
#include "model/cache/recording.h"

#include <stdlib.h>

#define REGION_SHIFT 13 /* sectors: 4 MiB */
#define LAST_SHIFT 24	/* keeps nothing, so thinning ends */
#define MOST_EDGES (UINT64_C(1) << 21)
#define MOST_VISITS (UINT64_C(1) << 24) /* to extents, in one replay */
#define RECENT_NS INT64_C(5000000000)

static void release(void *thing)
{
	struct recording *recording = thing;

	free(recording->items);
	free(recording->edges);
}

struct recording *recording_start(struct pool *pool, uint64_t cutoff_bytes)
{
	struct recording *recording = pool_alloc(pool, 1, sizeof(*recording));

	recording->cutoff_bytes = cutoff_bytes;
	stretches_start(&recording->stretches);
	for (unsigned i = 0; i < 2 * RECENT_IOS; i++) {
		struct recent_ios *recent = &recording->recent[i / RECENT_IOS];

		recent->older[i % RECENT_IOS] = (uint8_t)((i + RECENT_IOS - 1) % RECENT_IOS);
		recent->newer[i % RECENT_IOS] = (uint8_t)((i + 1) % RECENT_IOS);
	}
	pool_defer(pool, release, recording);
	return recording;
}

static void make_newest(struct recent_ios *recent, uint8_t io)
{
	if (io == recent->oldest) {
		recent->oldest = recent->newer[io];
		return;
	}
	recent->newer[recent->older[io]] = recent->newer[io];
	recent->older[recent->newer[io]] = recent->older[io];
	recent->older[io] = recent->older[recent->oldest];
	recent->newer[io] = recent->oldest;
	recent->newer[recent->older[io]] = io;
	recent->older[recent->oldest] = io;
}

/* The kernel's check_should_bypass(), for one task: the longer of this run and its usual one. */
static uint64_t sequential_bytes(struct recent_ios *recent, const struct recorded *request)
{
	uint8_t io = 0;

	while (io < RECENT_IOS &&
	       (recent->ends[io] != request->start || request->time_ns >= recent->until_ns[io]))
		io++;
	if (io == RECENT_IOS) {
		io = recent->oldest;
		recent->run_bytes[io] = 0;
		recent->mean_run_bytes = (7 * recent->mean_run_bytes + recent->last_run_bytes) / 8;
	}
	recent->last_run_bytes = MIN_OF(
		recent->run_bytes[io] + (uint64_t)request->length * SECTOR_BYTES, UINT32_MAX);
	recent->run_bytes[io] = (uint32_t)recent->last_run_bytes;
	recent->ends[io] = request->start + request->length;
	recent->until_ns[io] = MIN_OF(request->time_ns, INT64_MAX - RECENT_NS) + RECENT_NS;
	make_newest(recent, io);
	return MAX_OF(recent->last_run_bytes, recent->mean_run_bytes);
}

/* A trim only takes away, so it needs no extents of its own. */
static uint64_t weight_of(const struct recorded *request)
{
	return 3 + (request->op == OP_TRIM ? 0 : request->length / RECORDING_GRID_SECTORS);
}

static void keep_if_sampled(struct recording *recording, struct recorded request)
{
	if (recording->sample_shift == LAST_SHIFT ||
	    !block_is_sampled(request.start >> REGION_SHIFT, recording->sample_shift))
		return;
	recording->items[recording->count++] = request;
	recording->weight += weight_of(&request);
}

static void thin(struct recording *recording)
{
	const size_t count = recording->count;

	recording->sample_shift++;
	recording->count = recording->weight = 0;
	for (size_t i = 0; i < count; i++)
		keep_if_sampled(recording, recording->items[i]);
}

bool recording_take(void *context, const void *items, size_t count, struct error *err)
{
	struct recording *recording = context;

	(void)err;
	for (const struct request *request = items; count--; request++) {
		if (!request->bytes || request->op > OP_TRIM)
			continue;

		const uint64_t first = request->offset / SECTOR_BYTES;
		const uint64_t last = (request->offset + request->bytes - 1) / SECTOR_BYTES;
		struct recorded kept = { request->time_ns, recording->stretches.requests,
					 block_key(request->volume, first),
					 (uint32_t)(last + 1 - first), .op = request->op };

		/* Writes that go around are not watched, so that mode has its own list. */
		for (unsigned list = 0; recording->cutoff_bytes && list + request->op < 2; list++)
			kept.is_sequential[list] =
				sequential_bytes(&recording->recent[list], &kept) >=
				recording->cutoff_bytes;
		if (request->op <= OP_WRITE)
			recording->bytes[request->op] += request->bytes;
		if (stretches_count(&recording->stretches, request))
			stretches_note(&recording->stretches);
		if (recording->count == recording->room) {
			recording->room += recording->room / 2 + 1024;
			recording->items = pool_or_end(
				reallocarray(recording->items, recording->room, sizeof(kept)));
		}
		keep_if_sampled(recording, kept);
		while (recording->weight > MOST_EDGES)
			thin(recording);
	}
	return true;
}

static int by_value(const void *a, const void *b)
{
	return (*(const uint64_t *)a > *(const uint64_t *)b) -
	       (*(const uint64_t *)a < *(const uint64_t *)b);
}

static size_t edge_at(const struct recording *recording, uint64_t sector)
{
	const uint64_t *edge =
		bsearch(&sector, recording->edges, recording->edge_count, sizeof(sector), by_value);

	return (size_t)(edge - recording->edges);
}

/* Returns how many extents a replay visits. */
static uint64_t cut(struct recording *recording)
{
	uint64_t *edges = recording->edges;
	uint64_t visits = 0;
	size_t count = 0;

	EACH(request, *recording) {
		const uint64_t end = request->start + request->length;

		edges[count++] = end;
		for (uint64_t at = request->start; at < end;
		     at = request->op == OP_TRIM ? end : (at | (RECORDING_GRID_SECTORS - 1)) + 1)
			edges[count++] = at;
	}
	qsort(edges, count, sizeof(*edges), by_value);
	recording->edge_count = 0;
	for (size_t i = 0; i < count; i++)
		if (!i || edges[i] != edges[i - 1])
			edges[recording->edge_count++] = edges[i];
	EACH(request, *recording)
		visits += edge_at(recording, request->start + request->length) -
			  edge_at(recording, request->start);
	return visits;
}

void recording_finish(struct recording *recording)
{
	stretches_end(&recording->stretches);
	recording->edges = pool_or_end(calloc(recording->weight + 1, sizeof(uint64_t)));
	while (cut(recording) > MOST_VISITS)
		thin(recording);
	EACH(request, *recording) {
		const size_t first = edge_at(recording, request->start);

		request->length =
			(uint32_t)(edge_at(recording, request->start + request->length) - first);
		request->start = first;
	}
}
