/* What one request costs the drives of a RAID array. */
#include "model/raid/array.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"

const char *const raid_level_names[] = { "none", "0", "1", "10", "5", "6", NULL };
const char *const raid_pattern_names[] = { "random", "partial-stripe", "full-stripe", NULL };

bool raid_parse_level(struct pool *pool, const char *text, enum raid_level *level,
		      struct error *err)
{
	const char *name = words_lower(pool_strdup(pool, text));

	if (words_start_with(name, "raid"))
		name += strlen("raid") + strspn(name + strlen("raid"), "-_ ");

	const int index = words_index(raid_level_names, name);

	if (index < 0)
		return FAIL_INPUT(err, "\"%s\" is not a level: 0, 1, 10, 5, 6 or none", text);
	*level = (enum raid_level)index;
	return true;
}

static unsigned parities(enum raid_level level)
{
	return level == RAID_6 ? 2 : level == RAID_5 ? 1 : 0;
}

unsigned raid_least_disks(enum raid_level level)
{
	return level == RAID_NONE ? 1 : 2 + parities(level);
}

double raid_data_disks(const struct raid_array *array)
{
	if (array->rows)
		return (array->rows - 1.0) * ((double)array->disks / array->rows - 1);
	if (array->level == RAID_1)
		return 1;
	return array->level == RAID_10 ? array->disks / 2.0
				       : (double)array->disks - parities(array->level);
}

bool raid_check(const struct raid_array *array, struct error *err)
{
	const char *name = raid_level_names[array->level];

	if (array->level == RAID_NONE && (array->disks != 1 || array->failed))
		return FAIL_INPUT(err, "with level none, one working disk stands alone");
	if (array->disks < raid_least_disks(array->level))
		return FAIL_INPUT(err, "RAID-%s needs at least %u disks", name,
				  raid_least_disks(array->level));

	const double survives = floor(array->disks - raid_data_disks(array));

	return array->failed <= survives ||
	       FAIL_INPUT(err,
			  "RAID-%s on %u disks has lost its data with %u failed; it survives %.0f",
			  name, array->disks, array->failed, survives);
}

/*
 * One small write, when the failed drives hold this block or not, and so many of its parities.
 * As in md's handle_stripe_dirtying(), a read-modify-write needs the block and every parity.
 */
static struct raid_cost small_write(const struct raid_array *array, bool block_is_lost,
				    unsigned lost_parities)
{
	const unsigned parity = parities(array->level);
	const bool others_are_whole = array->failed == block_is_lost + lost_parities;
	const double reconstruct =
		others_are_whole ? raid_data_disks(array) - 1 : array->disks - array->failed;
	const double read_modify_write = block_is_lost || lost_parities ? INFINITY : 1.0 + parity;

	return (struct raid_cost){ .reads = fmin(reconstruct, read_modify_write),
				   .writes = parity - lost_parities + !block_is_lost };
}

/* Parity rotates, so a failed drive holds each strip of a stripe equally often. */
static struct raid_cost mean_small_write(const struct raid_array *array)
{
	const unsigned parity = parities(array->level);
	const double block_lost = (double)array->failed / array->disks;
	struct raid_cost mean = { 0 };

	for (unsigned lost = 0; lost <= MIN_OF(array->failed, 1); lost++) {
		for (unsigned hit = 0; hit <= array->failed - lost; hit++) {
			const struct raid_cost cost = small_write(array, lost, hit);
			const double chance =
				(lost ? block_lost : 1 - block_lost) *
				gsl_ran_hypergeometric_pdf(hit, parity, array->disks - 1 - parity,
							   array->failed - lost);

			mean.reads += chance * cost.reads;
			mean.writes += chance * cost.writes;
		}
	}
	return mean;
}

/*
 * One drive's part in a small write of a degraded RAID-6, times the working drives. Q follows P, so
 * a failed drive's neighbours share a stripe's parity with it more often, and take part in fewer
 * read-modify-writes. The failed drives are taken to be the first.
 */
static struct raid_cost small_write_on(const struct raid_array *array, unsigned drive)
{
	const double data = raid_data_disks(array);
	const double scale = (array->disks - array->failed) / (array->disks * data);
	struct raid_cost sum = { 0 };

	for (unsigned p = 0; p < array->disks; p++) {
		const unsigned q = (p + 1) % array->disks;
		const unsigned lost_parities = (unsigned)(p < array->failed) + (q < array->failed);
		const double lost = array->failed - lost_parities;
		const double kept = data - lost;

		/* Writes of the stripe's lost blocks, and then of the others. */
		if (drive == p || drive == q) {
			sum.reads += lost * (lost > 1) + kept * (lost > 0);
			sum.writes += data;
		} else {
			sum.reads += lost + (!lost_parities ? 1 : lost > 0 ? kept : kept - 1);
			sum.writes++;
		}
	}
	return (struct raid_cost){ .reads = sum.reads * scale, .writes = sum.writes * scale };
}

/* As if every drive did as much as the busiest, which sets the pace. */
static struct raid_cost pacing_small_write(const struct raid_array *array)
{
	if (array->level != RAID_6 || !array->failed)
		return mean_small_write(array);

	const struct raid_cost beside = small_write_on(array, array->failed);
	const struct raid_cost apart = small_write_on(array, array->failed + 1);

	return apart.reads + apart.writes > beside.reads + beside.writes ? apart : beside;
}

struct raid_cost raid_grid_cost(double changed_cells, double read_share, double drives)
{
	const double writes = (1 - read_share) * changed_cells;

	return (struct raid_cost){ read_share + (changed_cells > 1 ? writes : 0), writes, drives };
}

/* A write changes its cell, its row's and its column's parity, and theirs. A lost cell is read from
 * its row. */
static struct raid_cost of_grid(const struct raid_array *array, double read_share)
{
	struct raid_cost cost = raid_grid_cost(4, read_share, array->disks - array->failed);

	cost.reads *= 1 + array->failed * ((double)array->disks / array->rows - 2) / array->disks;
	return cost;
}

static struct raid_cost cost_of(const struct raid_array *array, const struct raid_load *load,
				struct raid_cost (*write_cost)(const struct raid_array *array))
{
	const double data = raid_data_disks(array);
	const double working = array->disks - array->failed;
	const double reads = load->read_share;
	const double writes = 1 - reads;

	/* Load is even over the mirrors, so all go at the pace of one that has lost a drive. */
	if (array->level == RAID_10 && array->failed)
		return (struct raid_cost){ reads, writes, data };
	if (!parities(array->level))
		return (struct raid_cost){ reads, writes * working / data, working };
	/* A stream reads whole stripes anyway, so it rebuilds a lost strip from what it has. */
	if (load->pattern == RAID_FULL_STRIPE)
		return (struct raid_cost){ reads, writes * working / data, working };

	if (array->rows)
		return of_grid(array, reads);

	const struct raid_cost write = write_cost(array);
	/* md reads every drive that is left to make a lost block, though RAID-6 could spare one. */
	const double read = (working + array->failed * working) / array->disks;

	return (struct raid_cost){ reads * read + writes * write.reads, writes * write.writes,
				   working };
}

struct raid_cost raid_cost(const struct raid_array *array, const struct raid_load *load)
{
	return cost_of(array, load, pacing_small_write);
}

struct raid_cost raid_operations(const struct raid_array *array, const struct raid_load *load)
{
	struct raid_cost cost = cost_of(array, load, mean_small_write);

	if (array->level == RAID_10) {
		cost.drives = array->disks - array->failed;
		cost.writes = (1 - load->read_share) * cost.drives / raid_data_disks(array);
	}
	return cost;
}

bool raid_is_in_paper(const struct raid_array *array, const struct raid_load *load)
{
	return array->level != RAID_6 && !array->failed &&
	       (array->level != RAID_1 || array->disks == 2) &&
	       (array->level != RAID_10 || array->disks % 2 == 0) &&
	       (load->read_share == 0 || load->read_share == 1);
}

const char *raid_describe(struct pool *pool, const struct raid_array *array)
{
	if (array->level == RAID_NONE)
		return "bare drive";
	if (array->rows)
		return pool_printf(pool, "%u+1x%u+1 grid", array->disks / array->rows - 1,
				   array->rows - 1);
	return pool_printf(pool, "%u-drive RAID-%s%s", array->disks, raid_level_names[array->level],
			   array->failed ? pool_printf(pool, " with %u failed", array->failed)
					 : "");
}

struct raid_load raid_load_of(const struct settings *options, const char *name)
{
	const char *rw = settings_get(options, "rw", settings_get(options, "readwrite", name));
	const char *mix_read = settings_get(options, "rwmixread", NULL);
	const char *mix_write = settings_get(options, "rwmixwrite", "50");
	const bool random = words_start_with(rw, "rand");
	const char *way = rw + (random ? strlen("rand") : 0);
	struct raid_load load = { NAN, random ? RAID_RANDOM : RAID_FULL_STRIPE };

	if (settings_find(options, "read_iolog") || words_equal(mix_read, "unknown"))
		return load;
	if (words_start_with(way, "rw") || words_start_with(way, "readwrite"))
		load.read_share = fmin(fmax(mix_read ? strtod(mix_read, NULL) / 100
						     : 1 - strtod(mix_write, NULL) / 100,
					    0),
				       1);
	else if (words_start_with(way, "read") || words_start_with(way, "write"))
		load.read_share = *way == 'r';
	return load;
}
