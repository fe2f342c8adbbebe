/* rigfit raid */
#include <math.h>
#include <stdio.h>

#include "base/units.h"
#include "base/words.h"
#include "cli/output.h"
#include "cli/protect/array_flags.h"
#include "formats/fields.h"

struct sum {
	struct raid_array array;
	struct raid_load load;
	enum raid_method method;
	struct drive iops;
	struct drive bandwidth;
	uint64_t block_bytes; /* 0: unknown */
	struct raid_engine engine;
	unsigned volumes;
};

struct answer {
	double read_percent;
	double iops;
	double bytes_per_s;
	struct raid_cost cost;
	struct raid_cost operations;
	const char *limited_by;
	const char *formula;
	enum basis basis;
};

#define OWNER struct answer
static const struct field answer_fields[] = {
	{ FIELD("iops", AMOUNT, iops) },
	{ FIELD("bytes_per_s", AMOUNT, bytes_per_s) },
	{ FIELD("basis", ENUM, basis), .names = basis_names },
	{ FIELD("read_percent", AMOUNT, read_percent) },
	{ FIELD("drive_reads", AMOUNT, operations.reads) },
	{ FIELD("drive_writes", AMOUNT, operations.writes) },
	{ FIELD("limited_by", TEXT, limited_by) },
	{ FIELD("formula", TEXT, formula) },
	{ 0 },
};
#undef OWNER

static struct answer work_out(const struct sum *sum, double read_share)
{
	const struct raid_load load = { read_share, sum->load.pattern };
	const struct raid_cost cost = raid_cost(&sum->array, &load);
	const double block = sum->block_bytes ? (double)sum->block_bytes : NAN;
	const double bytes_per_s = drive_array_iops(&sum->bandwidth, &cost, RAID_BUDGET);
	const double of_drives =
		fmin(drive_array_iops(&sum->iops, &cost, sum->method), bytes_per_s / block);
	const double iops = raid_engine_iops(&sum->engine, sum->volumes, of_drives);

	return (struct answer){
		.read_percent = 100 * read_share,
		.iops = iops,
		.bytes_per_s = sum->block_bytes ? iops * block : sum->volumes * bytes_per_s,
		.cost = cost,
		.operations = raid_operations(&sum->array, &load),
		.limited_by = iops < sum->volumes * of_drives ? "engine" : "drives",
		.formula = raid_is_in_paper(&sum->array, &load) ? "paper" : "ours",
		.basis = basis_weaker(BASIS_DERIVED,
				      sum->bandwidth.count ? BASIS_ASSUMED : sum->iops.basis),
	};
}

static bool read_array(const struct call *call, struct raid_array *array, struct error *err)
{
	if (!raid_parse_level(call->pool, call_flag(call, "level"), &array->level, err))
		return FAIL_WITHIN(err, "--level");
	if (!call_flag(call, "disks") && array->level != RAID_1 && array->level != RAID_NONE)
		return FAIL_INPUT(err, "--disks N is missing");
	array->disks = raid_least_disks(array->level);
	array->failed = call_flag(call, "degraded") != NULL;
	return call_count(call, "disks", 1, RAID_MOST_DISKS, &array->disks, err) &&
	       call_count(call, "failed", 0, RAID_MOST_DISKS, &array->failed, err) &&
	       raid_check(array, err);
}

static bool read_engine(const struct call *call, struct sum *sum, struct error *err)
{
	unsigned preset = 0;

	if (!call_choice(call, "engine", (const char *[]){ "none", "vroc", NULL }, &preset, err))
		return false;
	sum->engine = preset ? raid_engine_vroc : (struct raid_engine){ INFINITY, INFINITY };
	return call_amount(call, "engine-iops", &sum->engine.volume_iops, err) &&
	       call_amount(call, "engine-total-iops", &sum->engine.total_iops, err) &&
	       call_count(call, "volumes", 1, MOST_ARRAYS, &sum->volumes, err);
}

static bool read_drive(const struct call *call, struct sum *sum, struct error *err)
{
	const struct raid_cost write =
		raid_cost(&sum->array, &(struct raid_load){ 0, sum->load.pattern });
	double rates[2] = { NAN, NAN };
	struct drive_source source;

	if (!array_flags_read_drive(call, raid_cost_read_share(&write), &source, err) ||
	    !array_flags_choose_drive(call, &source, sum->load.pattern == RAID_FULL_STRIPE,
				      &sum->iops, &sum->block_bytes, err) ||
	    !call_rate(call, "write-bandwidth", &rates[0], err) ||
	    !call_rate(call, "read-bandwidth", &rates[1], err))
		return false;
	for (unsigned reads = 0; reads < 2; reads++)
		if (!isnan(rates[reads]))
			drive_add(call->pool, &sum->bandwidth, reads, rates[reads]);
	sum->method = source.method;
	return sum->iops.count || sum->bandwidth.count ||
	       FAIL_INPUT(err, "give the drive's --read-iops and --write-iops, or --drive PROFILE");
}

static bool read_sum(const struct call *call, struct sum *sum, struct error *err)
{
	unsigned pattern = RAID_RANDOM;

	if (!read_array(call, &sum->array, err) || !read_engine(call, sum, err) ||
	    !call_choice(call, "pattern", raid_pattern_names, &pattern, err))
		return false;
	sum->load.pattern = (enum raid_pattern)pattern;
	if (!read_drive(call, sum, err))
		return false;

	const struct drive *known = sum->iops.count ? &sum->iops : &sum->bandwidth;
	double percent = known->count == 1 && known->items[0].read_share == 1 ? 100 : 0;

	if (!call_percent(call, "read-percent", &percent, err))
		return false;
	sum->load.read_share = percent / 100;
	return true;
}

static bool check_known(const struct sum *sum, const struct answer *answer, struct error *err)
{
	const double percent = 100 * raid_cost_read_share(&answer->cost);

	if (sum->iops.count ? !isnan(drive_array_iops(&sum->iops, &answer->cost, sum->method))
			    : !isnan(answer->bytes_per_s))
		return true;
	if (sum->method == RAID_MIXED && sum->iops.count && percent > 0 && percent < 100)
		return FAIL_INPUT(err,
				  "method 2 needs the drive's IOPS at %.0f%% reads: give "
				  "--mixed-iops %.0f=IOPS, or measure that mix",
				  percent, percent);
	return FAIL_INPUT(
		err, "the drives see %.0f%% reads, so give their --read-%s and --write-%s", percent,
		sum->iops.count ? "iops" : "bandwidth", sum->iops.count ? "iops" : "bandwidth");
}

static void add_row(struct pool *pool, struct table *table, const struct answer *answer)
{
	const double percent = answer->read_percent;

	if (isnan(answer->iops) && isnan(answer->bytes_per_s))
		return;
	table_row(table,
		  percent == 100 ? "reads"
		  : percent == 0 ? "writes"
				 : pool_printf(pool, "%g%% reads", percent),
		  units_whole(pool, answer->iops), units_rate(pool, answer->bytes_per_s),
		  units_decimal(pool, answer->operations.reads),
		  units_decimal(pool, answer->operations.writes), answer->limited_by,
		  answer->formula, basis_names[answer->basis]);
}

static void print_answers(struct pool *pool, const struct sum *sum, const struct answer *asked)
{
	struct table *table =
		table_start(pool, "lrrrrlll", "LOAD", "IOPS", "BANDWIDTH", "DRIVE READS",
			    "DRIVE WRITES", "LIMIT", "FORMULA", "BASIS");
	const struct answer reads = work_out(sum, 1);
	const struct answer writes = work_out(sum, 0);

	printf("%s%s, %s I/O, by method %d. These are ceilings, not measurements.\n\n",
	       sum->volumes > 1 ? pool_printf(pool, "%u volumes of ", sum->volumes) : "",
	       raid_describe(pool, &sum->array), raid_pattern_names[sum->load.pattern],
	       sum->method);
	if (asked->read_percent > 0 && asked->read_percent < 100)
		add_row(pool, table, asked);
	add_row(pool, table, &reads);
	add_row(pool, table, &writes);
	table_print(table);
	printf("\nDrive reads and writes are for each block of the host's. %g of %s hold data.\n",
	       raid_data_disks(&sum->array), words_count(pool, sum->array.disks, "drive"));
	if (sum->load.pattern == RAID_PARTIAL_STRIPE)
		puts("Writes may do better, where the engine gathers them into full stripes.");
}

static bool raid_arithmetic(struct call *call, struct error *err)
{
	struct sum sum = { .volumes = 1 };

	if (!read_sum(call, &sum, err))
		return false;

	const struct answer answer = work_out(&sum, sum.load.read_share);
	const struct answer reads = work_out(&sum, 1);
	const struct answer writes = work_out(&sum, 0);

	if (!check_known(&sum, &answer, err))
		return false;
	if (isnan(answer.iops) && isfinite(fmin(sum.engine.volume_iops, sum.engine.total_iops)))
		return FAIL_INPUT(err, "an engine's limit is in IOPS, so give --block-size too");
	if (!call->json) {
		print_answers(call->pool, &sum, &answer);
		return true;
	}

	json_t *document = json_owned(
		call->pool,
		json_pack("{s:s, s:i, s:i, s:f, s:i, s:s, s:i, s:o, s:o}", "level",
			  raid_level_names[sum.array.level], "disks", sum.array.disks, "failed",
			  sum.array.failed, "data_disks", raid_data_disks(&sum.array), "volumes",
			  sum.volumes, "pattern", raid_pattern_names[sum.load.pattern], "method",
			  sum.method, "reads", fields_write(json_object(), answer_fields, &reads),
			  "writes", fields_write(json_object(), answer_fields, &writes)));

	output_json(call->pool, fields_write(document, answer_fields, &answer));
	return true;
}

static const struct flag flags[] = {
	{ "level", 0, "L", .help = "0, 1, 10, 5, 6 or none", .required = true },
	{ "disks", 0, "N", .help = "drives in the array, failed ones included" },
	{ "read-percent", 0, "P", .help = "the share of requests that read (default: 0)" },
	{ "pattern", 0, "KIND", .help = "random (the default), partial-stripe or full-stripe" },
	{ "degraded", 0, NULL, .help = "one drive has failed" },
	{ "failed", 0, "N", .help = "so many drives have failed" },
	{ "volumes", 0, "N", .help = "so many arrays on one engine (default: 1)" },
	{ "engine", 0, "vroc", .help = "Intel VROC's limits on Windows: 1M and 1.4M IOPS" },
	{ "engine-iops", 0, "IOPS", .help = "the engine's limit for one volume" },
	{ "engine-total-iops", 0, "IOPS", .help = "the engine's limit for all volumes" },
	{ "block-size", 0, "SIZE", .help = "of the drive's figures; turns IOPS into bandwidth" },
	{ "read-bandwidth", 0, "RATE", .help = "one drive's, such as 550M" },
	{ "write-bandwidth", 0, "RATE", .help = "one drive's" },
	{ 0 },
};

const struct command command_raid = {
	.name = "raid",
	.summary = "work out the most that a RAID array can do",
	.usage = "--level L --disks N --read-iops R --write-iops W --read-percent P",
	.about =
		"Gives an array's IOPS and bandwidth from one drive's. RAID-6, mixes and degraded\n"
		"arrays are rigfit's own formulas; the rest are from Intel's paper on VROC.",
	.example = "rigfit raid --level 5 --disks 8 --read-iops 90K --write-iops 30K "
		   "--read-percent 70",
	.flags = { flags, drive_flags },
	.run = raid_arithmetic,
};
