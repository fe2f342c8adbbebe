/*
 * Says what a run would make of one second of load on a captured machine, whose /proc/stat and
 * /proc/diskstats hold that second's counts. Usage: judge_load ROOT DISK...
 * The disks are one array, and three repeats are alike. Its IOPS are taken to have levelled off, at
 * 70% of what it gives alone.
 */
#include <math.h>
#include <stdio.h>

#include "base/os/path.h"
#include "base/words.h"
#include "collectors/inventory/machine.h"
#include "collectors/sample/sampler.h"
#include "harness/evidence.h"
#include "harness/straggler.h"
#include "model/data/links.h"
#include "model/fit/limit.h"

int main(int argc, char **argv)
{
	struct pool pool = { 0 };
	const struct sysroot root = { .prefix = path_resolve(&pool, argv[1]) };
	const struct machine machine = machine_collect(&pool, &root, &(struct collect_options){ 0 },
						       &(struct strings){ 0 });
	struct sampled sampled = { 0 };

	for (int i = 2; i < argc; i++) {
		struct disk *disk = machine_disk(&machine, argv[i]);

		strings_add(&pool, &sampled.disks, argv[i]);
		EACH(route, disk->routes)
			route->measured = route->measured || words_equal(route->name, argv[i]);
	}

	const struct sampler *sampler = sampler_open(&pool, &root, &machine, &sampled);
	struct sample_means means = {
		.values = pool_alloc(&pool, sampler->channels.count, sizeof(double)), .seconds = 1
	};

	EACH(channel, sampler->channels) {
		means.values[means.names.count] = channel->reading;
		strings_add(&pool, &means.names, channel->name);
	}

	struct summary alone = { .load = { 1, 1, 0, NULL }, .iops = 1000 };
	struct point point = { .load = { 2, 1, 0, NULL },
			       .iops = 1400,
			       .evidence = evidence_weigh(&pool, &machine, &sampled, &means) };
	const struct evidence *e = &point.evidence;

	point.cpu_cores = e->busy_cores;
	straggler_weigh(&pool,
			&(struct arrays){ &(struct array){ .disk_names = sampled.disks }, 1 },
			&means, (struct sample_means[]){ means, means, means }, &point.evidence);
	printf("%s; SAS %.0f%%; PCIe %.0f%%; ceiling %.0f MB/s\n",
	       limit_names[limit_name(&pool, &point,
				      &(struct limit_context){
					      &(struct workload){ 0 },
					      { &alone, 1 },
					      2,
					      { (struct point[]){ point, point, point }, 3 } })
				   .kind],
	       fmax(100 * e->sas_link_share, 0), fmax(100 * e->pcie_link_share, 0),
	       fmax(links_ceiling_bytes_per_s(&machine) / 1e6, 0));
	pool_free(&pool);
	return 0;
}
