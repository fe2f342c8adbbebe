/* One drive's IOPS at each mix of reads and writes, and the array's IOPS that follow. */
#include "model/raid/drive.h"

#include <math.h>
#include <string.h>

/* fio takes whole percents, so its 33/67 stands for one read to two writes. */
#define SAME_MIX 0.005

const struct raid_engine raid_engine_vroc = { 1e6, 1.4e6 };

void drive_add(struct pool *pool, struct drive *drive, double read_share, double iops)
{
	size_t at = 0;

	while (at < drive->count && drive->items[at].read_share < read_share - SAME_MIX)
		at++;
	if (at < drive->count && drive->items[at].read_share <= read_share + SAME_MIX) {
		drive->items[at].iops = fmax(drive->items[at].iops, iops);
		return;
	}
	APPEND(pool, *drive);
	memmove(drive->items + at + 1, drive->items + at,
		(drive->count - 1 - at) * sizeof(*drive->items));
	drive->items[at] = (struct drive_mix){ read_share, iops };
}

/* Reads and writes draw on one budget, so the time for a request is a straight line in the mix. */
static double along(const struct drive_mix *a, const struct drive_mix *b, double read_share)
{
	const double part = (read_share - a->read_share) / (b->read_share - a->read_share);
	const double seconds = (1 - part) / a->iops + part / b->iops;

	return seconds > 0 ? 1 / seconds : NAN;
}

static bool is_mixed(const struct drive_mix *mix)
{
	return mix->read_share > 0 && mix->read_share < 1;
}

double drive_iops(const struct drive *drive, double read_share, enum raid_method method)
{
	if (!drive->count)
		return NAN;

	const struct drive_mix *first = drive->items;
	const struct drive_mix *last = first + drive->count - 1;

	EACH(mix, *drive)
		if (fabs(mix->read_share - read_share) <= (is_mixed(mix) ? SAME_MIX : 0) &&
		    (method == RAID_MIXED || mix == first || mix == last))
			return mix->iops;
	if (first == last)
		return NAN;
	if (method == RAID_BUDGET)
		return along(first, last, read_share);
	for (const struct drive_mix *mix = first; mix < last; mix++)
		if (mix->read_share < read_share && read_share < mix[1].read_share &&
		    (is_mixed(mix) || is_mixed(mix + 1)))
			return along(mix, mix + 1, read_share);
	return NAN;
}

double raid_cost_read_share(const struct raid_cost *cost)
{
	return cost->reads / (cost->reads + cost->writes);
}

double drive_array_iops(const struct drive *drive, const struct raid_cost *cost,
			enum raid_method method)
{
	return cost->drives * drive_iops(drive, raid_cost_read_share(cost), method) /
	       (cost->reads + cost->writes);
}

double raid_engine_iops(const struct raid_engine *engine, unsigned volumes, double array_iops)
{
	return isnan(array_iops)
		       ? NAN
		       : fmin(volumes * fmin(array_iops, engine->volume_iops), engine->total_iops);
}
