/* Names what most likely held a point's IOPS down. */
#include "model/fit/limit.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"

#define SATURATED 0.90
/* Frames and packets take their share of a link before the data does. */
#define LINK_SATURATED 0.80
#define SLOW_RATIO 3.0
#define PEERS_IDLE 0.6
/* A queue of 16 over three disks leaves each idle a ninth of the time, and short runs scatter. */
#define DISKS_BUSY 0.7

/* The most IOPS that one array gave, on the lightest load of the chassis. */
static double unhindered_iops(const struct point *point, const struct points *earlier)
{
	unsigned fewest = point->load.arrays + (point->load.position > 0);
	double sum = 0;
	unsigned count = 0;

	EACH(other, *earlier) {
		if (other->invalid || !words_equal(other->workload, point->workload) ||
		    !load_is_chassis(&other->load) || other->load.arrays > fewest ||
		    load_equal(&other->load, &point->load))
			continue;
		if (other->load.arrays < fewest) {
			fewest = other->load.arrays;
			sum = count = 0;
		}
		sum += other->iops / other->load.arrays;
		count++;
	}
	return count ? sum / count : NAN;
}

#define PERCENT(share) units_percent(pool, 100 * (share))

/* What is plainly full. */
static struct limit saturated_part(struct pool *pool, const struct evidence *e)
{
	if (e->md_thread_share >= SATURATED)
		return (struct limit){ LIMIT_MD_THREAD,
				       pool_printf(pool, "%s used %s of a core", e->md_thread,
						   PERCENT(e->md_thread_share)) };
	if (e->cpu_share >= SATURATED)
		return (struct limit){ LIMIT_CPU,
				       pool_printf(pool, "all cores together were %s busy",
						   PERCENT(e->cpu_share)) };
	if (e->sas_link_share >= LINK_SATURATED)
		return (struct limit){ LIMIT_SAS_LINK,
				       pool_printf(pool,
						   "the link to %s carried %s of its line rate",
						   e->sas_link, PERCENT(e->sas_link_share)) };
	if (e->pcie_link_share >= LINK_SATURATED)
		return (struct limit){ LIMIT_PCIE_LINK,
				       pool_printf(pool,
						   "the link of %s carried %s of its line rate",
						   e->pcie_link, PERCENT(e->pcie_link_share)) };
	if (e->slowest_ratio >= SLOW_RATIO && e->slowest_busy_share >= SATURATED &&
	    e->idlest_busy_share < PEERS_IDLE)
		return (struct limit){ LIMIT_SLOW_SSD,
				       pool_printf(pool,
						   "%s was %s busy, and took %s times as long as "
						   "any other disk; the idlest was %s busy",
						   e->slowest_disk, PERCENT(e->slowest_busy_share),
						   units_decimal(pool, e->slowest_ratio),
						   PERCENT(e->idlest_busy_share)) };
	if (e->busiest_core_share >= (1 + SATURATED) / 2)
		return (struct limit){ LIMIT_CPU, pool_printf(pool, "one core was %s busy",
							      PERCENT(e->busiest_core_share)) };
	return (struct limit){ LIMIT_UNKNOWN, NULL };
}

void limit_name(struct pool *pool, struct point *point, const struct points *earlier)
{
	const struct evidence *e = &point->evidence;
	const double kept = point->iops / point->load.arrays / unhindered_iops(point, earlier);
	struct limit *limit = &point->limit;

	*limit = saturated_part(pool, e);
	if (limit->evidence)
		return;
	/* A disk looks busy while its requests wait in the card too, so only the scaling tells them
	 * apart. */
	if (!(e->disk_busy_share >= DISKS_BUSY))
		limit->evidence = pool_printf(pool, "nothing was full: disks %s busy, CPU %s",
					      PERCENT(e->disk_busy_share), PERCENT(e->cpu_share));
	else if (kept < SATURATED && e->disks_are_shared)
		*limit = (struct limit){
			LIMIT_SSDS, pool_printf(pool, "the arrays share disks, which were %s busy",
						PERCENT(e->disk_busy_share))
		};
	else if (kept < SATURATED)
		*limit = (struct limit){
			LIMIT_CARD,
			pool_printf(pool,
				    "each array gave %s of what it gives on the lightest load, "
				    "while no CPU or known link was full",
				    PERCENT(kept))
		};
	else
		*limit = (struct limit){
			LIMIT_SSDS,
			pool_printf(pool, "the disks were %s busy at this queue depth%s",
				    PERCENT(e->disk_busy_share),
				    isnan(kept)
					    ? ""
					    : pool_printf(pool,
							  ", and each array kept %s of its IOPS",
							  PERCENT(kept)))
		};
}
