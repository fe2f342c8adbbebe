/* Seeded workloads with the figures of the Triple-A paper's Table 1, and its micro-benchmarks. */
#include "model/fabric/synthetic.h"

#include <math.h>

/* That websql's hot clusters share a switch is from the paper's section 6.1. */
const struct synthetic_kind synthetic_kinds[] = {
	{ "cfs", 76.5, { 94.1, 73.8 }, 0, 0, false, false },
	{ "fin", 50.2, { 90.4, 99.1 }, 5, 55.7, false, false },
	{ "hm", 55.1, { 93.3, 99.2 }, 5, 43.7, false, false },
	{ "mds", 25.9, { 80.2, 94.8 }, 4, 54.1, false, false },
	{ "msnfs", 52.8, { 90.9, 84.9 }, 4, 28.8, false, false },
	{ "prn", 97.1, { 94.8, 46.6 }, 2, 50.9, false, false },
	{ "proj", 29.1, { 80.7, 8.5 }, 6, 61.3, false, false },
	{ "prxy", 61.1, { 97.3, 59.4 }, 3, 39.3, false, false },
	{ "usr", 28.9, { 90.3, 96.9 }, 5, 40.1, false, false },
	{ "web", 100, { 95, 0 }, 0, 0, false, false },
	{ "websql", 54.3, { 73.9, 67.6 }, 4, 50.6, true, false },
	{ "g-eigen", 100, { 17.1, 0 }, 6, 70.6, false, false },
	{ "l-eigen", 100, { 17.1, 0 }, 11, 48.1, false, false },
	{ "read", 100, { 100, 100 }, 4, 40, false, true },
	{ "write", 0, { 100, 100 }, 4, 40, false, true },
	{ 0 },
};

struct synthetic_kind synthetic_with_hot(struct synthetic_kind micro, unsigned hot_clusters)
{
	micro.hot_clusters = hot_clusters;
	micro.hot_percent = 100.0 * hot_clusters / MICRO_MOST_HOT;
	return micro;
}

void generator_start(struct generator *generator, const struct synthetic *workload,
		     const struct fabric *fabric)
{
	struct synthetic_kind *kind = &generator->workload.kind;

	*generator = (struct generator){ *workload, fabric, .random = { workload->seed } };
	kind->hot_clusters = MIN_OF(kind->hot_clusters, fabric->cluster_count - 1);
	for (unsigned i = 0; i < fabric->cluster_count; i++)
		generator->clusters[i] = kind->one_switch ? (uint16_t)i : fabric->order[i];
}

static uint64_t random_page(struct generator *generator)
{
	const struct fabric *fabric = generator->fabric;
	const struct synthetic *workload = &generator->workload;
	const unsigned hot_count = workload->kind.hot_clusters;
	struct random *random = &generator->random;
	const bool hot = hot_count && 100 * random_share(random) < workload->kind.hot_percent;
	const unsigned index =
		hot ? random_below(random, hot_count)
		    : hot_count + random_below(random, fabric->cluster_count - hot_count);
	const struct place place = { generator->clusters[index],
				     (uint8_t)random_below(random, fabric->modules) };
	const double bytes = hot ? fmin((double)workload->hot_bytes / fabric->modules,
					(double)fabric->module_bytes)
				 : (double)fabric->module_bytes;

	return fabric_page_at(fabric, place,
			      (uint64_t)(int64_t)(random_share(random) * bytes) >>
				      fabric->page_shift);
}

size_t generator_fill(struct generator *generator, struct request *requests, size_t room)
{
	const struct synthetic *workload = &generator->workload;
	const size_t count = (size_t)MIN_OF(room, workload->requests - generator->made);
	const double gap_ns = 1e9 / workload->iops;
	struct random *random = &generator->random;

	for (size_t i = 0; i < count; i++) {
		const enum request_op op = 100 * random_share(random) < workload->kind.read_percent
						   ? OP_READ
						   : OP_WRITE;
		const bool jumps = 100 * random_share(random) < workload->kind.random_percent[op];
		const uint64_t page = jumps || !generator->next_page[op] ? random_page(generator)
									 : generator->next_page[op];

		generator->next_page[op] = page + 1;
		requests[i] = (struct request){ (int64_t)fmin(generator->time_ns, 9e18),
						page << generator->fabric->page_shift,
						(uint32_t)generator->fabric->page_bytes,
						.op = (uint8_t)op };
		generator->time_ns -= gap_ns * logf((float)(1 - random_share(random)));
	}
	generator->made += count;
	return count;
}
