/* Joins the RAID arithmetic to a profile. */
#include "model/predict/restate.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "model/fit/kin.h"
#include "model/predict/what_if.h"

/* Of the arithmetic itself, as a share. */
#define DOUBT 0.12
/* A drive with a cache takes a write sooner than it finds a read, but not in no time. */
#define MOST_READ_OVER_WRITE 10.0
#define FIO_BLOCK "4k"

bool rig_array(struct pool *pool, const struct rig *rig, struct raid_array *array,
	       struct error *err)
{
	*array = (struct raid_array){ .disks = rig->disks_per_array };
	if (!rig->level || (!array->disks && !words_equal(rig->level, "none")))
		return FAIL_INPUT(err,
				  "\"%s\" does not say what its arrays are; give --measured-level "
				  "and --disks-per-array",
				  rig->name);
	array->disks = MAX_OF(array->disks, 1);
	return (raid_parse_level(pool, rig->level, &array->level, err) && raid_check(array, err)) ||
	       FAIL_WITHIN(err, "\"%s\"", rig->name);
}

uint64_t workload_block_bytes(const struct workload_model *model)
{
	const struct settings *options = &model->options;
	const char *size =
		settings_get(options, "bs", settings_get(options, "blocksize", FIO_BLOCK));
	struct error several;
	uint64_t bytes = 0;

	return !settings_find(options, "bssplit") && !settings_find(options, "bsrange") &&
			       units_parse_bytes(size, &bytes, &several)
		       ? bytes
		       : 0;
}

double workload_array_iops(const struct workload_model *model)
{
	double best = NAN;

	EACH(summary, model->measured)
		best = fmax(best, summary->iops / summary->load.arrays);
	return best;
}

struct drive drive_of_profile(struct pool *pool, const struct profile *profile,
			      uint64_t block_bytes, bool sequential)
{
	struct drive drive = { 0 };
	struct raid_array array;
	struct error unknown;

	if (!rig_array(pool, &profile->rig, &array, &unknown))
		return drive;
	drive.basis = array.level == RAID_NONE ? BASIS_MEASURED : BASIS_DERIVED;
	EACH(model, profile->workloads) {
		const struct raid_load load = raid_load_of(&model->options, model->name);
		const struct raid_cost cost = raid_cost(&array, &load);
		const double iops =
			workload_array_iops(model) * (cost.reads + cost.writes) / cost.drives;

		if (iops > 0 && workload_block_bytes(model) == block_bytes &&
		    (load.pattern == RAID_FULL_STRIPE) == sequential)
			drive_add(pool, &drive, raid_cost_read_share(&cost), iops);
	}
	return drive;
}

static struct drive drive_for(struct pool *pool, const struct drive_source *source,
			      const struct profile *own, const struct workload_model *model)
{
	if (source->given.count)
		return source->given;
	return drive_of_profile(
		pool, source->profile ? source->profile : own, workload_block_bytes(model),
		raid_load_of(&model->options, model->name).pattern == RAID_FULL_STRIPE);
}

struct ceiling restate_ceiling(struct pool *pool, const struct profile *profile,
			       const struct workload_model *model,
			       const struct drive_source *source)
{
	const struct raid_load load = raid_load_of(&model->options, model->name);
	struct raid_array array;
	struct error unknown;

	if (!source->given.count && !source->profile)
		return (struct ceiling){ profile->rig.level ? workload_array_iops(model) : NAN,
					 BASIS_DERIVED, true };
	if (isnan(load.read_share) || !rig_array(pool, &profile->rig, &array, &unknown))
		return (struct ceiling){ NAN, BASIS_UNKNOWN, false };

	const struct drive drive = drive_for(pool, source, profile, model);
	const struct raid_cost cost = raid_cost(&array, &load);

	return (struct ceiling){ drive_array_iops(&drive, &cost, source->method),
				 basis_weaker(BASIS_DERIVED, drive.basis), false };
}

/*
 * The card sees drive operations, not requests. A new array keeps it as busy as `worth` of the
 * measured ones, and each of its operations serves `yield` times as many requests. So a card that
 * is far from its limit gives what the arithmetic says, and one at its limit stays there.
 */
static void rescale(struct pool *pool, struct workload_model *model, double worth, double yield,
		    unsigned full_arrays)
{
	struct chassis_model *chassis = &model->chassis;

	model->array_limit_iops = (model->array_limit_iops > 0 ? model->array_limit_iops
							       : workload_array_iops(model)) *
				  worth * yield;
	model->added_doubt = DOUBT;
	model->measured = (struct summaries){ 0 };
	if (model->curve.knots.count)
		model->curve = curve_rescale(pool, &model->curve, worth, yield, full_arrays);
	chassis->iops *= yield;
	chassis->peak_iops *= yield;
	chassis->last_iops *= yield;
	chassis->last_arrays = arrays_at_worth(chassis->last_arrays, worth);
	model->cpu.a *= worth / yield;
	model->cpu.b /= yield;
	model->cpu.least_arrays = arrays_at_worth(model->cpu.least_arrays, worth);
	model->cpu.most_arrays = arrays_at_worth(model->cpu.most_arrays, worth);
}

static bool reads_first(const struct raid_cost *cost, const struct raid_load *load)
{
	return cost->reads > load->read_share;
}

/* A drive's read over its write, in time, by the workload that reads likewise; 1 if there is none.
 */
static double read_over_write(const struct profile *profile, const struct workload_model *writes,
			      bool has_read_first)
{
	EACH(reads, profile->workloads) {
		const struct workload_model *twin =
			reads->latency.knots.count ? kin_writes_of(&profile->workloads, reads)
						   : NULL;

		if (twin && words_equal(twin->name, writes->name)) {
			const double read_us = reads->latency.knots.items[0].mean_us;

			return read_us / fmax(writes->latency.knots.items[0].mean_us -
						      (has_read_first ? read_us : 0),
					      read_us / MOST_READ_OVER_WRITE);
		}
	}
	return 1;
}

/* A write that must first read its stripe goes to the drives twice, one time after the other. */
static struct response restate_latency(struct pool *pool, const struct profile *profile,
				       const struct workload_model *model,
				       const struct raid_cost costs[2], double worth, double yield)
{
	const struct raid_load load = raid_load_of(&model->options, model->name);
	const double more = (1 - load.read_share) *
			    read_over_write(profile, model, reads_first(&costs[0], &load));
	const double phases = (1 + more * reads_first(&costs[1], &load)) /
			      (1 + more * reads_first(&costs[0], &load));

	return response_rescale(
		pool, &model->latency,
		(struct response_change){ worth * yield, yield, phases, 1 / yield / phases });
}

static void restate_workload(struct pool *pool, const struct profile *profile,
			     const struct drive *drive, enum raid_method method,
			     const struct raid_array arrays[2], double share, unsigned full_arrays,
			     struct workload_model *model)
{
	const struct raid_load load = raid_load_of(&model->options, model->name);
	const struct raid_cost from = raid_cost(&arrays[0], &load);
	const struct raid_cost to = raid_cost(&arrays[1], &load);
	const double yield = (from.reads + from.writes) / (to.reads + to.writes);
	double worth = drive_array_iops(drive, &to, method) /
		       drive_array_iops(drive, &from, method) / yield;

	strings_addf(
		pool, &model->assumptions,
		"%s arrays are scaled from the measured %s: the card serves as many drive "
		"operations, each at the same CPU cost, and queues are deep enough for all drives",
		raid_describe(pool, &arrays[1]), raid_describe(pool, &arrays[0]));
	if (isnan(worth)) {
		worth = to.drives / from.drives;
		if (raid_cost_read_share(&from) != raid_cost_read_share(&to))
			strings_add(pool, &model->assumptions,
				    "a drive reads as fast as it writes, for want of its figures");
	}
	if (load.pattern == RAID_FULL_STRIPE && load.read_share < 1)
		strings_add(pool, &model->assumptions, "sequential writes fill whole stripes");
	worth *= share;
	if (model->latency.knots.count)
		model->latency = restate_latency(pool, profile, model,
						 (struct raid_cost[]){ from, to }, worth, yield);
	rescale(pool, model, worth, yield, full_arrays);
	what_if_rescale(pool, &model->limits, worth, yield,
			fmax(from.reads, from.writes) / fmax(to.reads, to.writes), full_arrays);
}

bool restate_profile(struct pool *pool, struct profile *profile, const struct raid_array *wanted,
		     unsigned unit_drives, const struct drive_source *source, struct error *err)
{
	struct raid_array arrays[2] = { [1] = *wanted };
	struct workload_models restated = { 0 };
	struct rig *rig = &profile->rig;

	if (!rig_array(pool, rig, &arrays[0], err) || !raid_check(wanted, err))
		return false;
	if (wanted->level == arrays[0].level && wanted->disks == arrays[0].disks &&
	    unit_drives == wanted->disks && !wanted->failed && !wanted->rows)
		return true;

	const double bays = (double)rig->arrays_per_enclosure * arrays[0].disks;
	const unsigned full = (unsigned)fmin(bays / unit_drives, MOST_ARRAYS);

	if (!full)
		return FAIL_INPUT(err, "an array of %u disks does not fit an enclosure of %.0f",
				  unit_drives, bays);
	EACH(model, profile->workloads) {
		const struct drive drive = drive_for(pool, source, profile, model);

		if (isnan(raid_load_of(&model->options, model->name).read_share)) {
			strings_addf(pool, &rig->caveats,
				     "\"%s\" is left out: its mix of reads and writes is unknown",
				     model->name);
			continue;
		}
		*APPEND(pool, restated) = *model;
		restate_workload(pool, profile, &drive, source->method, arrays,
				 (double)unit_drives / wanted->disks, full,
				 &restated.items[restated.count - 1]);
	}
	if (!restated.count)
		return FAIL_INPUT(err, "no workload of \"%s\" says how it mixes reads and writes",
				  rig->name);
	if (fmod(bays, unit_drives) > 0)
		strings_addf(pool, &rig->caveats, "%.0f of an enclosure's %.0f bays stay empty",
			     fmod(bays, unit_drives), bays);
	rig->measured_on = rig_describe(pool, rig);
	rig->level = raid_level_names[wanted->level];
	rig->disks_per_array = unit_drives;
	rig->arrays_per_enclosure = full;
	profile->workloads = restated;
	return true;
}
