/* Spreads requests evenly over the second or millisecond that a coarse trace stamps them with. */
#include "formats/trace/spread.h"

#include <string.h>

#define ROOM ((size_t)1 << 20)
#define STEP ((size_t)8192)

struct spread {
	struct trace *trace;
	struct request *requests;
	size_t given;
	size_t ready;
	size_t held;
	int64_t latest_ns;
};

static void spread_out(struct spread *spread)
{
	const double tick_ns = trace_facts(spread->trace)->tick_ns;
	struct request *requests = spread->requests;

	for (size_t first = 0, end = 0; tick_ns != 0 && first < spread->ready; first = end) {
		const int64_t stamp_ns = requests[first].time_ns;

		while (end < spread->ready && requests[end].time_ns == stamp_ns)
			end++;
		for (size_t i = first; i < end; i++)
			requests[i].time_ns = stamp_ns + (int64_t)(tick_ns * (double)(i - first) /
								   (double)(end - first));
	}
}

/* Holds the last stamp's requests back, since more of them may follow. */
static bool read_ahead(struct spread *spread, struct error *err)
{
	struct request *requests = spread->requests;
	size_t count = STEP;

	spread->held -= spread->ready;
	memmove(requests, requests + spread->ready, spread->held * sizeof(*requests));
	spread->given = spread->ready = 0;
	while (!spread->ready && count == STEP && spread->held + STEP <= ROOM) {
		if (!trace_read(spread->trace, requests + spread->held, STEP, &count, err))
			return false;
		spread->held += count;
		if (!spread->held || trace_facts(spread->trace)->tick_ns == 0)
			break;

		const int64_t last_ns = requests[spread->held - 1].time_ns;

		while (requests[spread->ready].time_ns < last_ns)
			spread->ready++;
	}
	if (!spread->ready || count < STEP)
		spread->ready = spread->held;
	spread_out(spread);
	return true;
}

static bool fill(void *context, void *items, size_t room, size_t *count, struct error *err)
{
	struct spread *spread = context;
	struct request *requests = items;

	if (spread->given == spread->ready && !read_ahead(spread, err))
		return false;
	for (*count = 0; *count < room && spread->given < spread->ready; ++*count) {
		requests[*count] = spread->requests[spread->given++];
		requests[*count].time_ns = spread->latest_ns =
			MAX_OF(spread->latest_ns, requests[*count].time_ns);
	}
	return true;
}

bool spread_feed(struct trace *trace, const struct relay_sink *sinks, size_t count,
		 struct error *err)
{
	struct pool pool = { 0 };
	struct spread spread = { trace,
				 .requests = pool_alloc(&pool, ROOM, sizeof(struct request)) };
	const bool ok = relay_run(&(struct relay_source){ fill, &spread, sizeof(struct request) },
				  sinks, count, err);

	pool_free(&pool);
	return ok;
}
