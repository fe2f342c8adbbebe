/* What a run measured. */
#include "model/data/results.h"

#include <math.h>

#include "base/words.h"
#include "model/raid/array.h"

const char *const storage_names[] = { "files",	  "targets",   "disks", "remote",
				      "imported", "published", NULL };
const char *const array_state_names[] = { "planned", "built", "preconditioned", NULL };

const char *const limit_names[] = {
	"unknown",  "the SSDs",	  "one slow SSD",  "the md thread",	  "CPU",
	"the card", "a SAS link", "the PCIe link", "the workload's pace", NULL
};

const struct evidence evidence_unknown = {
	.busy_cores = NAN,
	.stolen_cores = NAN,
	.other_cores = NAN,
	.cpu_share = NAN,
	.busiest_core_share = NAN,
	.clock_mhz = NAN,
	.md_thread_share = NAN,
	.disk_busy_share = NAN,
	.idlest_busy_share = NAN,
	.disk_iops = NAN,
	.disk_read_bytes_per_s = NAN,
	.disk_write_bytes_per_s = NAN,
	.slowest_busy_share = NAN,
	.slowest_ratio = NAN,
	.slowest_steady_ratio = NAN,
	.slowest_load_ratio = NAN,
	.slowest_requests = NAN,
	.slowest_alone_ratio = NAN,
	.fastest_disk_ratio = NAN,
	.sas_link_share = NAN,
	.pcie_link_share = NAN,
	.link_errors = NAN,
	.pcie_errors = NAN,
};

const char *rig_describe(struct pool *pool, const struct rig *rig)
{
	const char *what = rig->storage == STORAGE_FILES ? "scratch files" : "existing arrays";

	if (rig->measured_on)
		return rig->measured_on;
	if (rig->storage == STORAGE_REMOTE)
		return "arrays on load hosts";
	if (rig->storage >= STORAGE_IMPORTED)
		return rig->storage == STORAGE_IMPORTED ? "an imported rig" : "a published rig";
	if (rig->storage == STORAGE_DISKS && words_equal(rig->level, "none"))
		what = "bare disks";
	else if (rig->storage == STORAGE_DISKS && rig->level)
		what = pool_printf(pool, "%u-disk md RAID-%s arrays", rig->disks_per_array,
				   rig->level);
	return pool_printf(pool, "%s%s", what, rig->is_virtual ? " in a virtual machine" : "");
}

const struct workload *workloads_find(const struct workloads *workloads, const char *name)
{
	EACH(workload, *workloads)
		if (words_equal(workload->name, name))
			return workload;
	return NULL;
}

const struct point *results_find(const struct results *results, const char *id)
{
	EACH(point, results->points)
		if (words_equal(point->id, id))
			return point;
	return NULL;
}

struct points results_valid_points(struct pool *pool, const struct results *results,
				   const char *workload)
{
	struct points valid = { 0 };

	EACH(point, results->points)
		if (!point->invalid && !point->load.chains && point->iops > 0 &&
		    words_equal(point->workload, workload))
			*APPEND(pool, valid) = *point;
	return valid;
}

void array_record_reset(struct array_record *record)
{
	record->state = ARRAY_PLANNED;
	record->purged_bytes = 0;
	record->filled_passes = 0;
	record->aged_by = NULL;
	record->aged_passes = 0;
}

struct point point_unknown(void)
{
	const struct latency latency = { NAN, NAN, NAN, NAN, NAN };

	return (struct point){
		.seconds = NAN,
		.iops = NAN,
		.read_iops = NAN,
		.write_iops = NAN,
		.bytes_per_s = NAN,
		.latency_us = NAN,
		.latency_p99_us = NAN,
		.read_latency = latency,
		.write_latency = latency,
		.requests_in_flight = NAN,
		.cpu_cores = NAN,
		.cpu_idle_cores = NAN,
		.window = { NAN, NAN },
		.evidence = evidence_unknown,
	};
}

double rig_data_disks(const struct rig *rig)
{
	const int level = rig->level ? words_index(raid_level_names, rig->level) : -1;

	return level < 0 ? NAN
			 : raid_data_disks(&(struct raid_array){
				   (enum raid_level)level,
				   .disks = MAX_OF(rig->disks_per_array, 1) });
}

static bool flow_of(const struct latency *latency, double share, struct flow *flow)
{
	static const double tails[] = { 0.5, 0.1, 0.01, 0.001 };

	*flow = (struct flow){ .share = share };
	return quantiles_of_percentiles(
		tails,
		(double[]){ latency->p50_us, latency->p90_us, latency->p99_us, latency->p999_us },
		COUNT_OF(tails), latency->mean_us, &flow->own);
}

static double statistic_of(const struct latency *latency, enum statistic statistic)
{
	return (double[]){ latency->mean_us, latency->p50_us, latency->p99_us,
			   latency->p999_us }[statistic];
}

double point_latency_us(const struct point *point, enum statistic statistic)
{
	const double read_us = statistic_of(&point->read_latency, statistic);
	const double write_us = statistic_of(&point->write_latency, statistic);
	const double read_share = point->read_iops / (point->read_iops + point->write_iops);
	struct flow both[2];

	if (statistic == STATISTIC_MEAN)
		return point->latency_us;
	if (!statistic_is_shown(statistic, point->iops * point->seconds))
		return NAN;
	if (read_us + write_us > 0 && read_share >= 0 &&
	    flow_of(&point->read_latency, read_share, &both[0]) &&
	    flow_of(&point->write_latency, 1 - read_share, &both[1]) &&
	    both[0].own.mean_us + both[1].own.mean_us > 0)
		return mixture_at(&(struct mixture){ both, 2 }, statistic_tails[statistic]);
	return statistic == STATISTIC_P99 ? point->latency_p99_us : fmax(read_us, write_us);
}
