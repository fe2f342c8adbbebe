/* Finds the disk that stands out most from its peers. */
#include "harness/straggler.h"

#include <math.h>

/* A latency too short to count in diskstats, which has whole milliseconds for all requests
 * together. */
#define LEAST_LATENCY_S 1e-6

/* By Little's law, a disk's mean queue over its IOPS is its mean latency. */
static double latency_s(const struct sample_means *means, const char *disk)
{
	const double seconds = samples_mean(means, "disk.%s.queue", disk) /
			       samples_mean(means, "disk.%s.iops", disk);

	return isfinite(seconds) ? fmax(seconds, LEAST_LATENCY_S) : NAN;
}

static double ratio_to_next(const struct sample_means *means, const struct strings *peers,
			    const char *disk)
{
	double next_s = NAN;

	EACH(peer, *peers)
		if (*peer != disk)
			next_s = fmax(next_s, latency_s(means, *peer));
	return latency_s(means, disk) / next_s;
}

static void weigh_peers(const struct strings *peers, bool has_own_queue,
			const struct sample_means *whole, const struct sample_means *parts,
			struct evidence *e)
{
	const char *disk = NULL;
	double slowest_s = 0;
	double steady = INFINITY;

	EACH(peer, *peers) {
		if (latency_s(whole, *peer) > slowest_s) {
			slowest_s = latency_s(whole, *peer);
			disk = *peer;
		}
	}
	if (!disk)
		return;
	for (size_t i = 0; i < STRAGGLER_PARTS; i++)
		steady = fmin(steady, fmax(ratio_to_next(&parts[i], peers, disk), 0));
	if (e->slowest_disk && steady <= e->slowest_steady_ratio)
		return;

	const double iops = samples_mean(whole, "disk.%s.iops", disk);
	double peers_iops = 0;

	EACH(peer, *peers)
		if (*peer != disk)
			peers_iops += samples_mean(whole, "disk.%s.iops", *peer);
	e->slowest_disk = disk;
	e->slowest_busy_share = samples_disk_busy(whole, disk);
	e->slowest_ratio = ratio_to_next(whole, peers, disk);
	e->slowest_steady_ratio = steady;
	e->slowest_load_ratio =
		peers_iops > 0 ? iops * (double)(peers->count - 1) / peers_iops : NAN;
	e->slowest_requests = iops * whole->seconds;
	e->slowest_has_own_queue = has_own_queue;
}

void straggler_weigh(struct pool *pool, const struct arrays *arrays,
		     const struct sample_means *whole, const struct sample_means *parts,
		     struct evidence *e)
{
	struct strings bare = { 0 };
	double most_iops = NAN;

	EACH(array, *arrays) {
		if (array->disk_names.count == 1)
			strings_add_once(pool, &bare, array->disk_names.items[0]);
		else
			weigh_peers(&array->disk_names, false, whole, parts, e);
		EACH(disk, array->disk_names)
			most_iops = fmax(most_iops, samples_mean(whole, "disk.%s.iops", *disk));
	}
	weigh_peers(&bare, true, whole, parts, e);
	if (e->slowest_disk)
		e->fastest_disk_ratio = most_iops * whole->seconds / e->slowest_requests;
}
