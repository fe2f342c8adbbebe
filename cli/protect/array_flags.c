/* The flags about drives and RAID levels that several commands share. */
#include "cli/protect/array_flags.h"

#include <math.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "cli/output.h"
#include "formats/profile_file.h"

const struct flag drive_flags[] = {
	{ "drive", 0, "PROFILE",
	  .help = "a profile of one bare drive, in place of the next three" },
	{ "read-iops", 0, "R", .help = "one drive's read IOPS" },
	{ "write-iops", 0, "W", .help = "one drive's write IOPS" },
	{ "mixed-iops", 0, "[P=]IOPS",
	  .help = "its IOPS at P% reads (default: the mix that array writes make)",
	  .repeats = true },
	{ "method", 0, "1|2",
	  .help = "price a mix from pure figures (1, the default) or mixed ones" },
	{ 0 },
};

const struct flag measured_flags[] = {
	{ "measured-level", 0, "L",
	  .help = "the measured RAID level, if the profile does not say" },
	{ "disks-per-array", 0, "N", .help = "the measured width, if the profile does not say" },
	{ 0 },
};

const struct flag restate_flags[] = {
	{ "level", 0, "L", .help = "another RAID level than was measured: 0, 1, 10, 5, 6 or none" },
	{ "disks", 0, "N", .help = "another number of disks in an array" },
	{ 0 },
};

static bool add_figure(struct pool *pool, const struct setting *flag, double write_mix,
		       struct drive *drive, struct error *err)
{
	const bool mixed = words_equal(flag->key, "mixed-iops");
	const char *equals = mixed ? strchr(flag->value, '=') : NULL;
	double percent = 100 * (mixed ? write_mix : words_equal(flag->key, "read-iops"));
	double iops;

	if (equals &&
	    !units_parse_percent(pool_strndup(pool, flag->value, (size_t)(equals - flag->value)),
				 &percent, err))
		return false;
	if (!units_parse_amount(equals ? equals + 1 : flag->value, &iops, err))
		return false;
	if (iops <= 0)
		return FAIL_INPUT(err, "must be above 0");
	if (mixed && !(percent > 0 && percent < 100))
		return FAIL_INPUT(err, "say at what share of reads, as in 70=%s",
				  equals ? equals + 1 : flag->value);
	drive_add(pool, drive, percent / 100, iops);
	return true;
}

bool array_flags_read_drive(const struct call *call, double write_mix, struct drive_source *source,
			    struct error *err)
{
	const char *path = call_flag(call, "drive");
	struct profile *profile = pool_alloc(call->pool, 1, sizeof(*profile));
	struct raid_array array;

	*source = (struct drive_source){ .given.basis = BASIS_ASSUMED };
	EACH(flag, call->flags)
		if (words_index((const char *[]){ "read-iops", "write-iops", "mixed-iops", NULL },
				flag->key) >= 0 &&
		    !add_figure(call->pool, flag, write_mix, &source->given, err))
			return FAIL_WITHIN(err, "--%s", flag->key);

	/* Without both pure figures, a mixed one stands in for the other, by either method. */
	const bool has_spare_mix = call_flag(call, "mixed-iops") && call_flag(call, "read-iops") &&
				   call_flag(call, "write-iops");
	unsigned method = RAID_BUDGET;

	if (!call_count(call, "method", RAID_BUDGET, RAID_MIXED, &method, err))
		return false;
	if (has_spare_mix && method == RAID_BUDGET)
		output_warning("--mixed-iops counts only with --method 2; this answer is from the "
			       "pure figures");
	source->method = (enum raid_method)method;
	if (!path)
		return true;
	if (source->given.count)
		return FAIL_INPUT(err, "give --drive or the drive's IOPS, not both");
	if (!profile_load(call->pool, path, profile, err))
		return false;
	if (!rig_array(call->pool, &profile->rig, &array, err))
		return FAIL_INPUT(err,
				  "%s does not say what was measured; a recipe for a drive has "
				  "\"level = none\" in [array]",
				  path);
	if (profile->rig.is_virtual || profile->rig.storage == STORAGE_FILES)
		output_warning(pool_printf(call->pool, "the drive's figures come from %s",
					   rig_describe(call->pool, &profile->rig)));
	source->profile = profile;
	return true;
}

bool array_flags_choose_drive(const struct call *call, const struct drive_source *source,
			      bool sequential, struct drive *drive, uint64_t *block_bytes,
			      struct error *err)
{
	const char *kind = sequential ? "sequential" : "random";
	struct strings sizes = { 0 };
	uint64_t only = 0;

	*block_bytes = 0;
	*drive = source->given;
	if (!call_block(call, "block-size", block_bytes, err))
		return false;
	if (!source->profile)
		return true;
	EACH(model, source->profile->workloads) {
		const uint64_t bytes = workload_block_bytes(model);

		if (bytes &&
		    drive_of_profile(call->pool, source->profile, bytes, sequential).count &&
		    strings_add_once(call->pool, &sizes, units_bytes(call->pool, (double)bytes)))
			only = bytes;
	}
	if (!sizes.count)
		return FAIL_INPUT(err, "%s has no measurement of a %s workload",
				  call_flag(call, "drive"), kind);
	if (!*block_bytes && sizes.count == 1)
		*block_bytes = only;
	*drive = drive_of_profile(call->pool, source->profile, *block_bytes, sequential);
	return (*block_bytes && drive->count) ||
	       FAIL_INPUT(err, "%s has %s workloads of %s; choose one with --block-size",
			  call_flag(call, "drive"), kind, strings_join(call->pool, &sizes, ", "));
}

static bool read_level(const struct call *call, const char *name, enum raid_level *level,
		       struct error *err)
{
	return !call_flag(call, name) ||
	       raid_parse_level(call->pool, call_flag(call, name), level, err) ||
	       FAIL_WITHIN(err, "--%s", name);
}

bool array_flags_read_measured(const struct call *call, struct rig *rig,
			       struct drive_source *source, struct error *err)
{
	enum raid_level level = RAID_NONE;

	if (!read_level(call, "measured-level", &level, err) ||
	    !call_count(call, "disks-per-array", 1, 253, &rig->disks_per_array, err))
		return false;
	if (call_flag(call, "measured-level"))
		rig->level = raid_level_names[level];
	return array_flags_read_drive(call, NAN, source, err);
}

bool array_flags_load_profile(const struct call *call, const char *path, struct profile *profile,
			      struct error *err)
{
	struct drive_source source;
	struct raid_array wanted;

	if (!profile_load(call->pool, path, profile, err) ||
	    !array_flags_read_measured(call, &profile->rig, &source, err))
		return false;
	if (!call_flag(call, "level") && !call_flag(call, "disks"))
		return (!source.given.count && !source.profile) ||
		       FAIL_INPUT(err, "a drive's figures matter only with --level or --disks");
	if (!rig_array(call->pool, &profile->rig, &wanted, err) ||
	    !read_level(call, "level", &wanted.level, err))
		return false;
	if (call_flag(call, "level") && (wanted.level == RAID_NONE || wanted.level == RAID_1))
		wanted.disks = raid_least_disks(wanted.level);
	return call_count(call, "disks", 1, RAID_MOST_DISKS, &wanted.disks, err) &&
	       restate_profile(call->pool, profile, &wanted, wanted.disks, &source, err);
}
