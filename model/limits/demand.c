/* What one request asks of the drives. */
#include "model/limits/demand.h"

#include <math.h>

#include "base/words.h"
#include "model/raid/array.h"

/* Disks that show much less than the arithmetic are a RAID card's volumes, which hide its drives.
 */
#define HIDES_DRIVES 0.6

static double request_bytes(const struct workload *workload, const struct summary *sums)
{
	struct pool pool = { 0 };
	const struct grains sizes = workload_block_sizes(&pool, workload);
	double bytes = workload->options.count ? 0 : NAN;

	EACH(size, sizes)
		bytes += size->bytes / (double)sizes.count;
	pool_free(&pool);
	return sums->bytes_per_s > 0 ? sums->bytes_per_s : bytes;
}

/* Each figure for one request, over the loads that have it; NaN if none has. */
static struct summary per_request(const struct summaries *summaries)
{
	struct summary sums = { 0 };
	double with_bytes = 0;
	double with_disks = 0;

	EACH(summary, *summaries) {
		if (summary->bytes_per_s > 0) {
			sums.bytes_per_s += summary->bytes_per_s;
			sums.read_iops += summary->read_iops;
			with_bytes += summary->iops;
		}
		if (summary->disk_iops > 0) {
			sums.disk_iops += summary->disk_iops;
			sums.disk_read_bytes_per_s += summary->disk_read_bytes_per_s;
			sums.disk_write_bytes_per_s += summary->disk_write_bytes_per_s;
			with_disks += summary->iops;
		}
	}
	sums.bytes_per_s /= with_bytes;
	sums.read_iops /= with_bytes;
	sums.disk_iops /= with_disks;
	sums.disk_read_bytes_per_s /= with_disks;
	sums.disk_write_bytes_per_s /= with_disks;
	return sums;
}

struct request_demand demand_fit(const struct rig *rig, const struct workload *workload,
				 const struct summaries *summaries)
{
	const struct summary each = per_request(summaries);
	const int level = rig->level ? words_index(raid_level_names, rig->level) : -1;
	const struct raid_array array = { (enum raid_level)MAX_OF(level, 0),
					  MAX_OF(rig->disks_per_array, 1), 0, 0 };
	struct raid_load load = raid_load_of(&workload->options, workload->name);
	struct error unfit;

	if (isnan(load.read_share))
		load.read_share = isnan(each.read_iops) ? 1 : fmin(each.read_iops, 1);

	const bool is_known = level >= 0 && raid_check(&array, &unfit);
	const struct raid_cost cost =
		raid_cost(is_known ? &array : &(struct raid_array){ RAID_NONE, .disks = 1 }, &load);
	const double bytes = request_bytes(workload, &each);
	struct request_demand demand = { bytes,
					 load.read_share,
					 cost.reads + cost.writes,
					 bytes * cost.reads,
					 bytes * cost.writes,
					 is_known ? BASIS_DERIVED : BASIS_ASSUMED };
	const double disk_bytes = each.disk_read_bytes_per_s + each.disk_write_bytes_per_s;

	if (disk_bytes > 0 && (rig->storage == STORAGE_DISKS || !is_known ||
			       disk_bytes >= HIDES_DRIVES * bytes * demand.drive_requests)) {
		demand.drive_requests = each.disk_iops;
		demand.drive_read_bytes = each.disk_read_bytes_per_s;
		demand.drive_write_bytes = each.disk_write_bytes_per_s;
		demand.basis = BASIS_MEASURED;
	}
	return demand;
}

double demand_link_bytes(const struct request_demand *demand)
{
	return fmax(demand->drive_read_bytes, demand->drive_write_bytes);
}
