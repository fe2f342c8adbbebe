/* Runs one function on several threads. */
#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>

#include "base/pool.h"

struct worker {
	pthread_t thread;
	bool (*work)(void *context, unsigned index, struct error *err);
	void *context;
	unsigned index;
	bool has_thread;
	bool ok;
	struct error err;
};

unsigned parallel_cores(void)
{
	cpu_set_t cores;

	if (sched_getaffinity(0, sizeof(cores), &cores) != 0)
		return 1;
	return MIN_OF((unsigned)CPU_COUNT(&cores), PARALLEL_MOST_THREADS);
}

static void *run_worker(void *argument)
{
	struct worker *worker = argument;

	worker->ok = worker->work(worker->context, worker->index, &worker->err);
	return NULL;
}

bool parallel_run(unsigned threads, bool (*work)(void *context, unsigned index, struct error *err),
		  void *context, struct error *err)
{
	struct pool pool = { 0 };
	struct worker *workers = pool_alloc(&pool, threads, sizeof(*workers));
	bool ok = true;

	for (unsigned i = 0; i < threads; i++) {
		workers[i] = (struct worker){ .work = work, .context = context, .index = i };
		workers[i].has_thread =
			i && pthread_create(&workers[i].thread, NULL, run_worker, &workers[i]) == 0;
	}
	/* The first is ours, and so is any that the system had no thread for. */
	for (unsigned i = 0; i < threads; i++) {
		if (workers[i].has_thread)
			pthread_join(workers[i].thread, NULL);
		else
			run_worker(&workers[i]);
		if (ok && !workers[i].ok)
			*err = workers[i].err;
		ok = ok && workers[i].ok;
	}
	pool_free(&pool);
	return ok;
}
