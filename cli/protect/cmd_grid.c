/* rigfit grid */
#include <math.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "cli/output.h"
#include "cli/protect/array_flags.h"
#include "cli/protect/grid_output.h"
#include "cli/protect/hazard_flags.h"
#include "formats/shard.h"
#include "plots/grid_page.h"
#include "protect/bench.h"
#include "protect/encode.h"

#define BENCH_S 0.2
#define MOST_TRIALS 10000000U

/* Marks "3,7-9" among the parts that are each `size` neighbouring cells. */
static bool mark_parts(struct pool *pool, const char *list, const struct shape *shape,
		       unsigned size, bool *failed, struct error *err)
{
	const struct strings spans = strings_split(pool, list, ",");

	EACH(text, spans) {
		unsigned span[2];

		if (!shape_parse_span(pool, *text, shape->cells / size, span, err))
			return false;
		memset(failed + (size_t)span[0] * size, true,
		       (size_t)(span[1] - span[0] + 1) * size);
	}
	return spans.count || FAIL_INPUT(err, "expected numbers, such as 3,7-9");
}

static bool read_failures(const struct call *call, struct study *study, struct error *err)
{
	const struct shape *shape = &study->shape;
	const struct dimension *drives = &shape->items[study->inside];
	bool *failed = pool_alloc(call->pool, shape->cells, sizeof(bool));

	EACH(flag, call->flags) {
		bool ok;

		if (words_equal(flag->key, "fail"))
			ok = shape_mark(call->pool, shape, flag->value, failed, err);
		else if (words_equal(flag->key, "fail-drives"))
			ok = mark_parts(call->pool, flag->value, shape, drives->stride, failed,
					err);
		else if (words_equal(flag->key, "fail-enclosures"))
			ok = mark_parts(call->pool, flag->value, shape,
					drives->stride * drives->length, failed, err);
		else
			continue;
		if (!ok)
			return FAIL_WITHIN(err, "--%s", flag->key);
		study->failed = failed;
	}
	return true;
}

static bool read_wear(const struct call *call, struct study *study, struct error *err)
{
	struct wear *wear = &study->wear;
	uint64_t bytes = 0;

	*wear = (struct wear){ NAN, NAN, NAN, NAN };
	study->hazards = hazards_usual;
	if (!hazard_flags_read(call, &study->hazards, &wear->cycles, err) ||
	    !call_bytes(call, "flash-size", &bytes, err) ||
	    !call_rate(call, "write-rate", &wear->write_bytes_per_s, err) ||
	    !call_amount(call, "amplification", &wear->amplification, err))
		return false;
	if (bytes)
		wear->flash_bytes = (double)bytes;
	return isnan(wear->cycles) || !isnan(wear->write_bytes_per_s) ||
	       FAIL_INPUT(err, "--pe-cycles needs the host's --write-rate");
}

/* A small write reads and rewrites every cell that it changes. */
static bool price_in_iops(const struct call *call, struct study *study, struct error *err)
{
	const double cells = shape_smallest_unsolvable(&study->drives);
	struct drive_source source;
	struct drive drive;
	uint64_t block_bytes;
	double percent = 0;

	if (!array_flags_read_drive(call, 0.5, &source, err) ||
	    !array_flags_choose_drive(call, &source, false, &drive, &block_bytes, err) ||
	    !call_percent(call, "read-percent", &percent, err))
		return false;

	const struct raid_cost cost = raid_grid_cost(cells, percent / 100, study->drives.cells);

	study->iops = (struct figure){ drive_array_iops(&drive, &cost, source.method),
				       basis_weaker(BASIS_DERIVED, drive.basis) };
	return !drive.count || !isnan(study->iops.value) ||
	       FAIL_INPUT(
		       err,
		       "the drive's figures do not cover %.0f%% reads, which the drives would see",
		       100 * raid_cost_read_share(&cost));
}

static bool price_in_cores(const struct call *call, struct study *study, struct error *err)
{
	const struct shard_layout layout = { .shape = study->shape,
					     .block_bytes = protect_usual_block(&study->shape) };
	struct codec_rates rates = { NAN, NAN };
	struct error beyond;

	if (!call_rate(call, "encode-rate", &rates.encode_bytes_per_s, err) ||
	    !call_rate(call, "repair-rate", &rates.repair_bytes_per_s, err))
		return false;

	const bool measure = !call_flag(call, "encode-rate") && !call_flag(call, "repair-rate") &&
			     call_flag(call, "write-rate") && shape_repair_reads(&study->shape) &&
			     shard_check_layout(&layout, &beyond);
	const enum basis basis = measure ? BASIS_DERIVED : BASIS_ASSUMED;

	if (measure) {
		if (!protect_bench(call->pool, &study->shape, layout.block_bytes, 1, BENCH_S,
				   &rates, err))
			return false;
		strings_addf(
			call->pool, &study->assumptions,
			"the cores are like this machine's, which encodes %s and rebuilds %s on "
			"one (measured), and writes fill whole stripes",
			units_rate(call->pool, rates.encode_bytes_per_s),
			units_rate(call->pool, rates.repair_bytes_per_s));
	}
	study->encode_cores =
		(struct figure){ study->wear.write_bytes_per_s / rates.encode_bytes_per_s, basis };
	study->repair_cores =
		(struct figure){ study->hazards.drive_bytes / study->hazards.rebuild_s /
					 rates.repair_bytes_per_s,
				 basis };
	return true;
}

static bool study_grid(struct call *call, struct error *err)
{
	const char *page = call_flag(call, "output");
	struct study study = { 0 };
	unsigned inside = 0;

	if (!shape_parse(call->pool, call_flag(call, "shape"), &study.shape, err))
		return FAIL_WITHIN(err, "--shape");
	if (!call_count(call, "inside-drive", 0, (unsigned)study.shape.count - 1, &inside, err))
		return false;
	study.inside = inside;
	study_place_drives(&study);

	struct odds_effort effort = odds_usual_effort(&study.drives);

	if (!call_count(call, "trials", 1, MOST_TRIALS, &effort.trials, err) ||
	    !call_count(call, "seed", 0, UINT32_MAX, &effort.seed, err) ||
	    !read_failures(call, &study, err) || !read_wear(call, &study, err) ||
	    !price_in_iops(call, &study, err) || !price_in_cores(call, &study, err))
		return false;
	study_work_out(call->pool, &study, &effort);
	output_warnings(&study.caveats);
	if (page && !grid_page_write(call->pool, &study, page, err))
		return false;
	if (call->json)
		grid_print_json(call->pool, &study);
	else
		grid_print_text(call->pool, &study);
	call->answer_is_no = study.plan.lost.count;
	return true;
}

static const struct flag flags[] = {
	{ "shape", 0, "SHAPE", .help = "data+parity for each dimension, the innermost first",
	  .required = true },
	{ "inside-drive", 0, "N", .help = "so many dimensions lie inside a drive (default: 0)" },
	{ "fail", 0, "CELLS", .help = "failed cells, from 0: 2,5 or 2,* or 0-2,3-5",
	  .repeats = true },
	{ "fail-drives", 0, "LIST", .help = "failed drives, from 0: 3,7-9", .repeats = true },
	{ "fail-enclosures", 0, "LIST", .help = "failed enclosures, from 0", .repeats = true },
	{ "trials", 0, "N", .help = "of the simulation (default: up to 20,000)" },
	{ "seed", 0, "N", .help = "of the simulation (default: 1)" },
	{ "write-rate", 0, "RATE", .help = "what the host writes; prices the shape in cores" },
	{ "encode-rate", 0, "RATE",
	  .help = "one core's, from \"protect bench\" (default: time it now)" },
	{ "repair-rate", 0, "RATE", .help = "likewise" },
	{ "flash-size", 0, "SIZE", .help = "all the flash that wears (default: all the drives')" },
	{ "amplification", 0, "X",
	  .help = "flash writes for each of the host's (default: parity's)" },
	{ "read-percent", 0, "P", .help = "for the IOPS, given a drive's (default: 0)" },
	{ "block-size", 0, "SIZE", .help = "chooses among the workloads of --drive" },
	{ "output", 'o', "FILE", .help = "also write an HTML page" },
	{ 0 },
};

const struct command command_grid = {
	.name = "grid",
	.summary = "weigh a parity grid against plain RAID, and try failures on it",
	.usage = "--shape 16+2x30+2 [--fail CELLS]... [-o FILE]",
	.about = "A cell is a drive; the first dimension runs along an enclosure, and the others\n"
		 "across enclosures. Exits 3 if the failed cells cannot be repaired.",
	.example = "rigfit grid --shape 16+2x30+2 --fail-enclosures 3,4 --fail 0-1,7",
	.flags = { flags, hazard_flags, drive_flags },
	.run = study_grid,
};
