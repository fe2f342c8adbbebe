/* Hands one stream of items to several consumers, on as many cores as there are. */
#include "base/relay.h"

#include <pthread.h>
#include <stdint.h>

#include "base/parallel.h"

#define BATCH_ITEMS 8192
#define BATCHES 8

struct task {
	uint64_t done; /* batches */
	bool busy;
};

struct relay {
	const struct relay_source *source;
	const struct relay_sink *sinks;
	size_t sink_count;
	struct task *tasks; /* the sinks', then the source's */
	char *ring;
	size_t counts[BATCHES];
	bool ended;
	bool failed;
	pthread_mutex_t lock;
	pthread_cond_t changed;
};

static uint64_t slowest(const struct relay *relay)
{
	uint64_t done = relay->tasks[relay->sink_count].done;

	for (size_t i = 0; i < relay->sink_count; i++)
		done = MIN_OF(done, relay->tasks[i].done);
	return done;
}

/* A thread keeps its task while it can, since that task's data is in its cache. */
static bool choose(const struct relay *relay, size_t *task)
{
	const uint64_t filled = relay->tasks[relay->sink_count].done;

	for (size_t tried = 0; tried <= relay->sink_count; tried++) {
		const bool ready = *task == relay->sink_count
					   ? !relay->ended && filled - slowest(relay) < BATCHES
					   : relay->tasks[*task].done < filled;

		if (ready && !relay->tasks[*task].busy)
			return true;
		*task = (*task + 1) % (relay->sink_count + 1);
	}
	return false;
}

/* Called with the lock held, which it drops for the work. */
static bool perform(struct relay *relay, size_t index, struct error *err)
{
	struct task *task = &relay->tasks[index];
	const struct relay_source *source = relay->source;
	const size_t slot = task->done % BATCHES;
	char *items = relay->ring + slot * BATCH_ITEMS * source->item_bytes;
	size_t *count = &relay->counts[slot];
	const bool fills = index == relay->sink_count;

	task->busy = true;
	pthread_mutex_unlock(&relay->lock);

	const bool ok =
		fills ? source->fill(source->context, items, BATCH_ITEMS, count, err)
		      : relay->sinks[index].take(relay->sinks[index].context, items, *count, err);

	pthread_mutex_lock(&relay->lock);
	task->busy = false;
	if (!ok)
		relay->failed = true;
	else if (fills && !*count)
		relay->ended = true;
	else
		task->done++;
	pthread_cond_broadcast(&relay->changed);
	return ok;
}

static bool work(void *context, unsigned index, struct error *err)
{
	struct relay *relay = context;
	size_t task = relay->sink_count - index;
	bool ok = true;

	pthread_mutex_lock(&relay->lock);
	while (!relay->failed &&
	       !(relay->ended && slowest(relay) == relay->tasks[relay->sink_count].done)) {
		if (choose(relay, &task))
			ok = perform(relay, task, err);
		else
			pthread_cond_wait(&relay->changed, &relay->lock);
	}
	pthread_mutex_unlock(&relay->lock);
	return ok;
}

bool relay_run(const struct relay_source *source, const struct relay_sink *sinks, size_t count,
	       struct error *err)
{
	struct pool pool = { 0 };
	struct relay relay = {
		.source = source,
		.sinks = sinks,
		.sink_count = count,
		.tasks = pool_alloc(&pool, count + 1, sizeof(struct task)),
		.ring = pool_alloc(&pool, (size_t)BATCHES * BATCH_ITEMS, source->item_bytes),
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.changed = PTHREAD_COND_INITIALIZER,
	};
	const bool ok =
		parallel_run((unsigned)MIN_OF(parallel_cores(), count + 1), work, &relay, err);

	pool_free(&pool);
	return ok;
}
