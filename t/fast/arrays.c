/* RAID on the fast rig's drives. */
#include "t/fast/arrays.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

#include "base/random.h"

#define MOST_CHANGED 16

/* A write with parity reads its block and each parity, and then writes them. */
struct job {
	double began_s;
	unsigned drives[MOST_CHANGED];
	unsigned count;
	unsigned waiting;
	bool writes_next;
};

static void send(const struct fast_rules *rules, struct fast_queues *queues, struct job *job,
		 bool writes, double at_s)
{
	job->waiting = job->count;
	for (unsigned i = 0; i < job->count; i++)
		fast_queues_add(queues, (struct fast_request){ job->drives[i], rules->block_bytes,
							       writes, job, .began_s = at_s });
}

static void choose_drives(const struct fast_arrays *arrays, bool writes, struct random *random,
			  struct job *job)
{
	const struct counts *drives =
		&arrays->items[random_below(random, (unsigned)arrays->count)].drives;
	const unsigned columns = (unsigned)drives->count / MAX_OF(arrays->rows, 1);
	const unsigned at = random_below(random, (unsigned)drives->count);

	job->count = !writes		? 1
		     : arrays->rows	? 4
		     : arrays->parities ? 1 + arrays->parities
					: MIN_OF((unsigned)drives->count, MOST_CHANGED);
	for (unsigned i = 0; i < job->count; i++)
		job->drives[i] =
			drives->items[arrays->rows
					      ? (at / columns + i / 2) % arrays->rows * columns +
							(at + i % 2) % columns
					      : (at + i) % drives->count];
}

struct fast_service fast_arrays_replay(const struct fast_rules *rules,
				       const struct fast_arrays *arrays, double read_share,
				       double iops, unsigned requests)
{
	struct pool pool = { 0 };
	struct fast_queues *queues = fast_queues_start(&pool, rules, 1);
	struct job *jobs = pool_alloc(&pool, requests, sizeof(*jobs));
	struct random random = { rules->seed };
	struct reals latencies_us = { 0 };
	struct fast_request ended;
	double now_s = 0;

	for (unsigned sent = 0; sent < requests; sent++) {
		const bool writes = random_share(&random) >= read_share;

		now_s -= log(1 - random_share(&random)) / iops;
		while (fast_queues_take(queues, now_s, &ended)) {
			struct job *job = ended.tag;

			if (--job->waiting)
				continue;
			if (job->writes_next)
				send(rules, queues, job, true, ended.at_s);
			else
				*APPEND(&pool, latencies_us) = 1e6 * (ended.at_s - job->began_s);
			job->writes_next = false;
		}
		jobs[sent] = (struct job){ now_s, .writes_next = writes && arrays->parities };
		choose_drives(arrays, writes, &random, &jobs[sent]);
		send(rules, queues, &jobs[sent], writes && !arrays->parities, now_s);
	}
	gsl_sort(latencies_us.items, 1, latencies_us.count);

	const struct fast_service service = {
		(double)latencies_us.count / now_s,
		latencies_us.count ? latencies_us.items[latencies_us.count * 99 / 100] : INFINITY
	};

	pool_free(&pool);
	return service;
}
