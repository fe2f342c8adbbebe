/* rigfit protect */
#include <inttypes.h>
#include <stdio.h>

#include "base/os/file.h"
#include "base/os/interrupt.h"
#include "base/os/path.h"
#include "base/os/process.h"
#include "base/parallel.h"
#include "base/suggest.h"
#include "base/units.h"
#include "base/words.h"
#include "cli/command.h"
#include "cli/output.h"
#include "protect/bench.h"
#include "protect/encode.h"
#include "protect/recover.h"

#define USUAL_SHAPE "16+2x30+2"
#define USUAL_THREADS 8U
#define SHARDS_LISTED 40
#define BENCH_S 1.0

enum action {
	ACTION_ENCODE,
	ACTION_VERIFY,
	ACTION_REPAIR,
	ACTION_DECODE,
	ACTION_BENCH,
};

static const char *const action_names[] = { "encode", "verify", "repair", "decode", "bench", NULL };

static bool read_layout(const struct call *call, struct shard_layout *layout, struct error *err)
{
	*layout = (struct shard_layout){ 0 };
	if (!shape_parse(call->pool, settings_get(&call->flags, "shape", USUAL_SHAPE),
			 &layout->shape, err))
		return FAIL_WITHIN(err, "--shape");

	uint64_t block = protect_usual_block(&layout->shape);

	if (!call_block(call, "block-size", &block, err))
		return false;
	layout->block_bytes = (unsigned)MIN_OF(block, UINT32_MAX);
	return shard_check_layout(layout, err);
}

static json_t *layout_json(struct pool *pool, const struct shard_layout *layout)
{
	return json_owned(pool, json_pack("{s:s, s:i, s:i, s:I, s:I}", "shape",
					  shape_name(pool, &layout->shape), "shards",
					  layout->shape.cells, "block_bytes", layout->block_bytes,
					  "file_bytes", (json_int_t)layout->file_bytes, "stripes",
					  (json_int_t)shard_stripes(layout)));
}

static bool encode(const struct call *call, unsigned threads, struct error *err)
{
	struct pool *pool = call->pool;
	struct shard_layout layout;

	if (!read_layout(call, &layout, err) ||
	    !protect_encode(pool, call->operands.items[1], call_flag(call, "output"), threads,
			    &layout, err))
		return false;
	if (call->json)
		output_json(pool, layout_json(pool, &layout));
	else
		printf("%s in %s of %s each, in %s. Any %u of them may be lost.\n",
		       units_bytes(pool, (double)layout.file_bytes),
		       words_count(pool, layout.shape.cells, "shard"),
		       units_bytes(pool, (double)shard_file_bytes(&layout)),
		       call_flag(call, "output"), shape_smallest_unsolvable(&layout.shape) - 1);
	return true;
}

static bool bench(const struct call *call, unsigned threads, struct error *err)
{
	struct pool *pool = call->pool;
	struct table *table =
		table_start(pool, "rrrl", "THREADS", "DATA ENCODED", "CELLS REBUILT", "BASIS");
	json_t *runs = json_owned(pool, json_array());
	struct shard_layout layout;
	double seconds = BENCH_S;

	if (!read_layout(call, &layout, err) || !call_seconds(call, "runtime", &seconds, err))
		return false;
	for (unsigned n = 1; n <= threads; n = n == threads ? n + 1 : MIN_OF(2 * n, threads)) {
		struct pool scratch = { 0 };
		struct codec_rates rates;
		const bool ok = protect_bench(&scratch, &layout.shape, layout.block_bytes, n,
					      seconds, &rates, err);

		pool_free(&scratch);
		if (!ok)
			return false;
		table_row(table, units_whole(pool, n), units_rate(pool, rates.encode_bytes_per_s),
			  units_rate(pool, rates.repair_bytes_per_s), "measured");
		json_array_append_new(runs,
				      json_pack("{s:i, s:f, s:f}", "threads", n,
						"encode_bytes_per_s", rates.encode_bytes_per_s,
						"repair_bytes_per_s", rates.repair_bytes_per_s));
	}
	if (call->json) {
		output_json(pool, json_owned(pool, json_pack("{s:s, s:i, s:s, s:O}", "shape",
							     shape_name(pool, &layout.shape),
							     "block_bytes", layout.block_bytes,
							     "basis", "measured", "runs", runs)));
		return true;
	}
	printf("%s in blocks of %s, in this machine's memory. A repair is of one cell.\n\n",
	       shape_name(pool, &layout.shape), units_bytes(pool, layout.block_bytes));
	table_print(table);
	return true;
}

static const char *salvage_verdict(struct pool *pool, const struct recovery *recovery)
{
	double bytes = 0;

	EACH(hole, recovery->holes)
		bytes += (double)hole->bytes;
	if (recovery->content_differs)
		return "The file was written, but its blocks do not add up to its checksum, and "
		       "the fault cannot be placed.";
	return pool_printf(
		pool,
		"Data is lost: %s of %s, in %s. The rest was written, with zeros in each hole.",
		units_bytes(pool, bytes),
		units_bytes(pool, (double)recovery->set.layout.file_bytes),
		words_count(pool, recovery->holes.count, "hole"));
}

static const char *hole_text(struct pool *pool, const struct hole *hole)
{
	return pool_printf(pool, "hole: %" PRIu64 " bytes from offset %" PRIu64, hole->bytes,
			   hole->offset);
}

static json_t *holes_json(const struct recovery *recovery)
{
	json_t *holes = json_array();

	EACH(hole, recovery->holes)
		json_array_append_new(holes,
				      json_pack("{s:I, s:I}", "offset", (json_int_t)hole->offset,
						"bytes", (json_int_t)hole->bytes));
	return holes;
}

static const char *verdict(struct pool *pool, const struct recovery *recovery, enum action action)
{
	const size_t damaged = shard_set_damaged(&recovery->set);
	const char *shards = words_count(pool, recovery->set.count, "shard");

	if (recovery->salvage && !recovery_is_whole(recovery))
		return salvage_verdict(pool, recovery);
	if (recovery->content_differs)
		return "Data is lost: the blocks do not add up to the file's checksum. Nothing was "
		       "written.";
	if (recovery->lost_stripes)
		return pool_printf(
			pool,
			"Data is lost: %s of %s cannot be rebuilt. Nothing was written; "
			"\"decode --salvage\" writes what is left.",
			units_whole(pool, (double)recovery->lost_stripes),
			words_count(pool, shard_stripes(&recovery->set.layout), "stripe"));
	if (!damaged)
		return pool_printf(pool, "All is well with %s.", shards);
	if (action == ACTION_REPAIR)
		return pool_printf(pool, "Repaired %zu of %s.", damaged, shards);
	return pool_printf(
		pool, "%sDamage to %zu of %s. No data is lost; \"rigfit protect repair\" mends it.",
		action == ACTION_DECODE ? "The file is whole. " : "", damaged, shards);
}

static void print_recovery(const struct call *call, const struct recovery *recovery,
			   enum action action)
{
	struct pool *pool = call->pool;
	const struct shard_set *set = &recovery->set;
	struct table *table =
		table_start(pool, "llrl", "SHARD", "FOUND", "BAD BLOCKS", "REPAIRABLE");
	json_t *damage = json_owned(pool, json_array());
	json_t *document = layout_json(pool, &set->layout);

	EACH(shard, *set) {
		const bool repairable = !recovery->is_lost[shard - set->items];

		if (shard->state == SHARD_GOOD)
			continue;
		if (json_array_size(damage) < SHARDS_LISTED)
			table_row(table, path_name(shard->path), shard_state_names[shard->state],
				  units_whole(pool, (double)shard->bad_blocks),
				  repairable ? "yes" : "no");
		json_array_append_new(
			damage, json_pack("{s:s, s:s, s:I, s:b}", "shard", path_name(shard->path),
					  "state", shard_state_names[shard->state], "bad_blocks",
					  (json_int_t)shard->bad_blocks, "repairable", repairable));
	}
	json_object_update_new(document,
			       json_pack("{s:b, s:b, s:I, s:O}", "intact",
					 !json_array_size(damage) && recovery_is_whole(recovery),
					 "repairable", recovery_is_whole(recovery), "lost_stripes",
					 (json_int_t)recovery->lost_stripes, "damaged", damage));
	if (recovery->salvage)
		json_object_set_new(document, "holes", holes_json(recovery));
	if (call->json) {
		output_json(pool, document);
		return;
	}
	if (json_array_size(damage))
		table_print(table);
	if (json_array_size(damage) > SHARDS_LISTED)
		printf("and %zu more; --json lists all\n", json_array_size(damage) - SHARDS_LISTED);
	EACH(hole, recovery->holes)
		puts(hole_text(pool, hole));
	puts(verdict(pool, recovery, action));
}

static bool recover(struct call *call, enum action action, unsigned threads, struct error *err)
{
	struct pool *pool = call->pool;
	const char *output = call_flag(call, "output");
	const bool piped = words_equal(output, "-");
	struct recovery recovery = { .threads = threads, .salvage = call_flag(call, "salvage") };

	if (piped && call->json)
		return FAIL_INPUT(err, "--json and -o - both want the standard output");
	if (output && !piped && file_exists(output) && !call_flag(call, "force"))
		return FAIL_INPUT(err, "%s exists; --force replaces it", output);
	if (!shard_set_open(pool, call->operands.items[1], &recovery.set, err) ||
	    !(action == ACTION_VERIFY	? protect_verify(pool, &recovery, err)
	      : action == ACTION_REPAIR ? protect_repair(pool, &recovery, err)
					: protect_decode(pool, &recovery, output, err)))
		return false;
	for (size_t i = 0; piped && i < recovery.holes.count; i++)
		output_warning(hole_text(pool, &recovery.holes.items[i]));
	if (!piped)
		print_recovery(call, &recovery, action);
	else if (shard_set_damaged(&recovery.set) || !recovery_is_whole(&recovery))
		output_warning(verdict(pool, &recovery, action));
	call->answer_is_no = !recovery_is_whole(&recovery) ||
			     (action == ACTION_VERIFY && shard_set_damaged(&recovery.set));
	return true;
}

static bool check_arguments(const struct call *call, enum action action, struct error *err)
{
	static const char *const takes[][6] = {
		[ACTION_ENCODE] = { "json", "threads", "output", "shape", "block-size" },
		[ACTION_VERIFY] = { "json", "threads" },
		[ACTION_REPAIR] = { "json", "threads" },
		[ACTION_DECODE] = { "json", "threads", "output", "force", "salvage" },
		[ACTION_BENCH] = { "json", "threads", "shape", "block-size", "runtime" },
	};
	const char *name = action_names[action];

	EACH(flag, call->flags)
		if (words_index(takes[action], flag->key) < 0)
			return FAIL_INPUT(err, "%s takes no --%s", name, flag->key);
	if (action == ACTION_BENCH)
		return call->operands.count == 1 || FAIL_INPUT(err, "bench takes no file");
	if (call->operands.count == 1)
		return FAIL_INPUT(err, "%s needs %s", name,
				  action == ACTION_ENCODE ? "a file" : "the folder of shards");
	return words_index(takes[action], "output") < 0 || call_flag(call, "output") ||
	       FAIL_INPUT(err, "%s needs -o %s", name, action == ACTION_ENCODE ? "DIR" : "FILE");
}

static bool protect(struct call *call, struct error *err)
{
	const struct strings valid = strings_from_table(call->pool, action_names);
	const int index = words_index(action_names, call->operands.items[0]);
	const enum action action = (enum action)index;
	unsigned threads = MIN_OF(parallel_cores(), USUAL_THREADS);

	if (index < 0)
		return FAIL_INPUT(err, "unknown action \"%s\"; %s", call->operands.items[0],
				  suggest_word(call->pool, call->operands.items[0], &valid));
	if (!check_arguments(call, action, err) ||
	    !call_count(call, "threads", 1, 64, &threads, err))
		return false;
	if (action == ACTION_BENCH)
		return bench(call, threads, err);
	process_raise_file_limit();
	interrupt_catch();
	return action == ACTION_ENCODE ? encode(call, threads, err)
				       : recover(call, action, threads, err);
}

static const struct flag flags[] = {
	{ "output", 'o', "PATH", .help = "the folder to encode into, or the file to decode to" },
	{ "shape", 0, "SHAPE", .help = "the grid (default: " USUAL_SHAPE ")" },
	{ "block-size", 0, "SIZE", .help = "what one checksum covers (default: by the shape)" },
	{ "threads", 0, "N", .help = "default: one for each core, up to 8" },
	{ "force", 0, NULL, .help = "let decode replace a file" },
	{ "salvage", 0, NULL, .help = "let decode write what survives a loss, and list the holes" },
	{ "runtime", 0, "TIME", .help = "of each of bench's figures (default: 1s)" },
	{ 0 },
};

const struct command command_protect = {
	.name = "protect",
	.summary = "split a file into a parity grid of shards, and bring it back",
	.usage = "(encode FILE -o DIR | verify DIR | repair DIR | decode DIR -o FILE | bench)",
	.about = "A file may be \"-\". Exits 3 if data is lost; verify does so for any damage.\n"
		 "A line takes up to 256 cells, or 255 data cells with up to 3 parities.",
	.example = "rigfit protect encode out/results.json -o shards --shape 4+2x6+2",
	.flags = { flags },
	.operand = "the action",
	.least_operands = 1,
	.most_operands = 2,
	.less_memory = "give fewer --threads",
	.run = protect,
};
