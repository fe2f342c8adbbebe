/* Names what most likely held a point's IOPS down. */
#include "model/fit/limit.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "model/fit/chassis.h"

#define SATURATED 0.90
/* A core that is full counts only if the point itself used so much of one. */
#define OWN_CORES 0.5

/* In one array, the queue gathers at the slowest disk, even if that is only a little slower. */
#define QUEUE_HOLDER_RATIO 5.0
#define EVEN_LOAD 1.1
#define CLEARLY_FASTER 1.5
#define LEAST_REQUESTS 50.0
#define LEAST_REPEATS 3

#define PERCENT(share) units_percent(pool, 100 * (share))

struct limit_context limit_context(struct pool *pool, const struct workload *workload,
				   const struct points *points)
{
	struct limit_context context = { workload, summaries_from(pool, points), 0, *points };

	if (summaries_fullest(&context.summaries, 0, 1))
		context.saturation_arrays =
			chassis_fit(pool, points, &context.summaries).saturation_arrays;
	return context;
}

/* What one array gave, on the lightest load of the chassis; NaN if that is the point's own. */
static double unhindered_iops(const struct point *point, const struct summaries *summaries)
{
	const struct summary *lightest = summaries->items;

	return summaries->count && load_is_chassis(&lightest->load) &&
			       !load_equal(&lightest->load, &point->load) &&
			       lightest->load.arrays <= point->load.arrays
		       ? lightest->iops / lightest->load.arrays
		       : NAN;
}

/* What is plainly full. */
static struct limit saturated_part(struct pool *pool, const struct point *point)
{
	const struct evidence *e = &point->evidence;

	if (e->md_thread_share >= SATURATED)
		return (struct limit){ LIMIT_MD_THREAD,
				       pool_printf(pool, "%s used %s of a core", e->md_thread,
						   PERCENT(e->md_thread_share)) };
	if (e->cpu_share >= SATURATED)
		return (struct limit){ LIMIT_CPU,
				       pool_printf(pool, "all cores together were %s busy",
						   PERCENT(e->cpu_share)) };
	if (e->sas_link_share >= NEAR_LINE_RATE)
		return (struct limit){ LIMIT_SAS_LINK,
				       pool_printf(pool,
						   "the link to %s carried %s of its line rate",
						   e->sas_link, PERCENT(e->sas_link_share)) };
	if (e->pcie_link_share >= NEAR_LINE_RATE)
		return (struct limit){ LIMIT_PCIE_LINK,
				       pool_printf(pool,
						   "the link of %s carried %s of its line rate",
						   e->pcie_link, PERCENT(e->pcie_link_share)) };
	if (e->busiest_core_share >= (1 + SATURATED) / 2 && !(point->cpu_cores < OWN_CORES))
		return (struct limit){ LIMIT_CPU, pool_printf(pool, "one core was %s busy",
							      PERCENT(e->busiest_core_share)) };
	return (struct limit){ LIMIT_UNKNOWN, NULL };
}

static bool is_full(const struct evidence *e)
{
	return e->slowest_busy_share >= SATURATED && e->slowest_requests >= LEAST_REQUESTS;
}

bool limit_has_suspect(const struct evidence *e)
{
	return is_full(e) && !e->slowest_has_own_queue &&
	       e->slowest_steady_ratio >= QUEUE_HOLDER_RATIO &&
	       e->slowest_load_ratio <= EVEN_LOAD + 3 / sqrt(e->slowest_requests);
}

/* Each repeat has offsets of its own, so chance would pick another disk, or none. */
static bool is_suspect_in_every_repeat(const struct point *point, const struct points *points)
{
	unsigned repeats = 0;

	EACH(other, *points) {
		if (!load_equal(&other->load, &point->load))
			continue;
		if (!limit_has_suspect(&other->evidence) ||
		    !words_equal(other->evidence.slowest_disk, point->evidence.slowest_disk))
			return false;
		repeats++;
	}
	return repeats >= LEAST_REPEATS;
}

/*
 * Among equal disks that share a queue, each one's part of it is a random walk, and buffers hide
 * the first steps of that. So one disk may hold the whole queue for a whole point by chance.
 */
static bool has_slow_disk(const struct point *point, double unhindered, const struct points *points)
{
	const struct evidence *e = &point->evidence;
	/* Disks at other positions may get less from their card. */
	const bool is_outrun =
		point->load.enclosures == 1 && e->fastest_disk_ratio >= CLEARLY_FASTER;

	/* A full card may serve its disks unevenly, so the others must be as fast as ever. */
	if (e->slowest_has_own_queue)
		return is_full(e) && is_outrun && e->slowest_steady_ratio >= CLEARLY_FASTER &&
		       e->slowest_load_ratio <= 1 / CLEARLY_FASTER &&
		       point->iops / (point->load.arrays - 1 + e->slowest_load_ratio) >=
			       SATURATED * unhindered;
	return limit_has_suspect(e) && (is_outrun || e->slowest_alone_ratio <= 1 / CLEARLY_FASTER ||
					is_suspect_in_every_repeat(point, points));
}

/* More arrays brought no more IOPS. */
static bool has_levelled_off(const struct point *point, const struct limit_context *context)
{
	if (load_is_chassis(&point->load))
		return context->saturation_arrays &&
		       point->load.arrays >= context->saturation_arrays;
	return context->saturation_arrays ||
	       (!point->load.chains && summaries_chain_is_level(&context->summaries, &point->load));
}

/* A disk looks busy while its requests wait in the card too, so only the scaling tells them apart.
 */
static struct limit by_scaling(struct pool *pool, const struct point *point, double kept,
			       const struct limit_context *context)
{
	const struct evidence *e = &point->evidence;

	/* A lone array waits for whichever member holds its queue, while the others may idle. */
	if (point->load.arrays == 1 && e->disk_busy_share < DISKS_BUSY && is_full(e))
		return (struct limit){
			LIMIT_SSDS,
			pool_printf(pool, "the array's queue waited for %s, which was %s busy",
				    e->slowest_disk, PERCENT(e->slowest_busy_share))
		};
	if (isnan(e->disk_busy_share))
		return (struct limit){
			LIMIT_UNKNOWN,
			pool_printf(pool, "the CPU was %s busy, and the disks could not be watched",
				    PERCENT(e->cpu_share))
		};
	if (e->disk_busy_share < DISKS_BUSY)
		return (struct limit){ LIMIT_UNKNOWN,
				       pool_printf(pool, "nothing was full: disks %s busy, CPU %s",
						   PERCENT(e->disk_busy_share),
						   PERCENT(e->cpu_share)) };
	if (kept < SATURATED && e->disks_are_shared)
		return (struct limit){
			LIMIT_SSDS, pool_printf(pool, "the arrays share disks, which were %s busy",
						PERCENT(e->disk_busy_share))
		};
	if (kept < SATURATED && has_levelled_off(point, context))
		return (struct limit){
			LIMIT_CARD,
			pool_printf(
				pool,
				"more arrays brought no more IOPS, and each gave %s of what it "
				"gives on the lightest load, while no CPU or known link was full",
				PERCENT(kept))
		};
	if (kept < SATURATED)
		return (struct limit){ LIMIT_UNKNOWN,
				       pool_printf(
					       pool,
					       "each array gave %s of what it gives on the "
					       "lightest load, but the total had not levelled off",
					       PERCENT(kept)) };
	return (struct limit){
		LIMIT_SSDS,
		pool_printf(pool, "the disks were %s busy at this queue depth%s",
			    PERCENT(e->disk_busy_share),
			    isnan(kept) ? ""
					: pool_printf(pool, ", and each array kept %s of its IOPS",
						      PERCENT(kept)))
	};
}

struct limit limit_name(struct pool *pool, const struct point *point,
			const struct limit_context *context)
{
	const struct workload *workload = context->workload;
	const struct evidence *e = &point->evidence;
	const double pace_iops = workload_pace_iops(workload) * point->load.arrays;
	const double room = (double)point->load.arrays * workload_count(workload, "numjobs") *
			    workload_count(workload, "iodepth");
	const double unhindered = unhindered_iops(point, &context->summaries);
	const struct limit full = saturated_part(pool, point);

	if (point->iops >= NEAR_PACE * pace_iops)
		return (struct limit){
			LIMIT_PACE, pool_printf(pool, "the workload asks for %s IOPS, and got them",
						units_whole(pool, pace_iops))
		};
	if (full.evidence)
		return full;
	if (workload_is_paced(workload) && !(point->requests_in_flight >= SATURATED * room))
		return isnan(point->requests_in_flight)
			       ? (struct limit){ LIMIT_UNKNOWN, "the workload has a pace, and fio "
								"kept no latencies" }
			       : (struct limit){
					 LIMIT_PACE,
					 pool_printf(pool,
						     "the workload has a pace, and kept %s "
						     "requests in flight, of %s",
						     units_decimal(pool, point->requests_in_flight),
						     units_whole(pool, room))
				 };
	if (has_slow_disk(point, unhindered, &context->points))
		return (struct limit){
			LIMIT_SLOW_SSD,
			pool_printf(
				pool,
				"%s was %s busy, and all through %s requests took "
				"at least %s times as long as any of its peers%s",
				e->slowest_disk, PERCENT(e->slowest_busy_share),
				units_whole(pool, e->slowest_requests),
				units_decimal(pool, e->slowest_steady_ratio),
				isnan(e->slowest_alone_ratio)
					? ""
					: pool_printf(pool,
						      "; read by itself, it gave %s of their IOPS",
						      PERCENT(e->slowest_alone_ratio)))
		};
	return by_scaling(pool, point, point->iops / point->load.arrays / unhindered, context);
}
