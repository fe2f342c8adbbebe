/* rigfit cache */
#include <math.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/os/file.h"
#include "base/parallel.h"
#include "base/units.h"
#include "base/words.h"
#include "cli/output.h"
#include "cli/trace/cache_output.h"
#include "cli/trace/trace_input.h"
#include "formats/profile_file.h"
#include "model/cache/advice.h"
#include "model/cache/bcache.h"
#include "model/raid/array.h"
#include "model/trace/streams.h"
#include "plots/cache_page.h"

#define USUAL_HIT_US 200
#define USUAL_MISS_US 8000
#define SAMPLED_MEMORY (200 * MIB)
#define LARGEST_SIZE (UINT64_C(1) << 50)

static bool read_sizes(const struct call *call, struct cache_study *study, struct error *err)
{
	const char *list = call_flag(call, "sizes");
	const struct strings sizes = strings_split(call->pool, list ? list : "", ",");

	if (list && (!sizes.count || sizes.count > CACHE_MOST_WANTED))
		return FAIL_INPUT(err, "--sizes: give 1 to %d sizes, such as 64M,1G",
				  CACHE_MOST_WANTED);
	EACH(text, sizes) {
		uint64_t *size = APPEND(call->pool, study->wanted);

		if (!units_parse_capacity(*text, size, err))
			return FAIL_WITHIN(err, "--sizes");
		call_say_bytes(call, "sizes", *text, (double)*size, false);
		if (*size < SECTOR_BYTES || *size > LARGEST_SIZE)
			return FAIL_INPUT(err, "--sizes: \"%s\" is not from 512 bytes to 1 PiB",
					  *text);
	}
	return true;
}

static bool read_block(const struct call *call, const char *flag, uint64_t *bytes,
		       struct error *err)
{
	return call_block(call, flag, bytes, err) &&
	       ((*bytes >= SECTOR_BYTES && *bytes <= GIB && !(*bytes & (*bytes - 1))) ||
		FAIL_INPUT(err, "--%s: \"%s\" is not a power of two from 512 bytes to 1 GiB", flag,
			   call_flag(call, flag)));
}

static bool has_own_rules(const struct call *call)
{
	return call_flag(call, "sub-block") || call_flag(call, "read-threshold") ||
	       call_flag(call, "write-threshold");
}

static bool adjust_type(const struct call *call, struct cache_type *type, struct error *err)
{
	if (type->mode)
		return !(has_own_rules(call) || call_flag(call, "block") ||
			 call_flag(call, "duplex")) ||
		       FAIL_INPUT(err, "bcache has no blocks, thresholds or controllers to set");
	if (!read_block(call, "block", &type->block_bytes, err))
		return false;
	if (type->plain) {
		type->sub_block_bytes = type->block_bytes;
		return !(has_own_rules(call) ||
			 (call_flag(call, "stream") && call_flag(call, "type"))) ||
		       FAIL_INPUT(err, "--type lru has no sub-blocks, thresholds or streams");
	}
	if (has_own_rules(call) || call_flag(call, "block"))
		type->name = "custom";
	type->sub_block_bytes = MAX_OF(MIN_OF(type->sub_block_bytes, type->block_bytes),
				       type->block_bytes / CACHE_MOST_SUB_BLOCKS);
	if (!read_block(call, "sub-block", &type->sub_block_bytes, err) ||
	    !call_count(call, "read-threshold", 0, CACHE_MOST_THRESHOLD, &type->read_threshold,
			err) ||
	    !call_count(call, "write-threshold", 0, CACHE_MOST_THRESHOLD, &type->write_threshold,
			err))
		return false;
	return (type->sub_block_bytes <= type->block_bytes &&
		type->block_bytes / type->sub_block_bytes <= CACHE_MOST_SUB_BLOCKS) ||
	       FAIL_INPUT(err, "--sub-block: a block of %s must hold from 1 to %u of them",
			  units_bytes(call->pool, (double)type->block_bytes),
			  CACHE_MOST_SUB_BLOCKS);
}

static bool read_types(const struct call *call, struct cache_study *study, struct error *err)
{
	const char *names[CACHE_PRESETS + 2] = { [CACHE_PRESETS] = "custom" };
	const bool one_mode = call_flag(call, "mode");
	const bool one = call_flag(call, "type") || call_flag(call, "block") ||
			 has_own_rules(call) || one_mode;
	unsigned chosen = one_mode ? CACHE_BCACHE : CACHE_DATABASE;
	unsigned mode = 0;

	for (size_t i = 0; i < CACHE_PRESETS; i++)
		names[i] = cache_presets[i].name;
	if (!call_choice(call, "type", names, &chosen, err) ||
	    !call_choice(call, "mode", bcache_mode_names, &mode, err))
		return false;
	if (one_mode && chosen != CACHE_BCACHE)
		return FAIL_INPUT(err, "--mode is for --type bcache");
	for (unsigned i = 0; i < CACHE_PRESETS; i++) {
		struct cache_type type = cache_presets[i];

		if (one ? i != chosen % CACHE_PRESETS : type.mode && study->duplex)
			continue;
		if (!adjust_type(call, &type, err))
			return false;
		type.mode += type.mode ? mode : 0;
		do
			APPEND(call->pool, study->options)->curve.type = type;
		while (type.mode && !one_mode && type.mode++ < BCACHE_WRITEBACK);
		if (type.mode && !one_mode && !call_flag(call, "stream")) {
			type.mode = BCACHE_WRITETHROUGH;
			type.uncut = true;
			APPEND(call->pool, study->options)->curve.type = type;
		}
	}
	return true;
}

static bool read_stream(const struct call *call, struct cache_study *study, struct error *err)
{
	study->cutoff_bytes = BCACHE_USUAL_CUTOFF;
	if (words_equal(call_flag(call, "stream"), "0")) {
		study->stream_bytes = LARGEST_SIZE;
		study->cutoff_bytes = 0;
		return true;
	}
	return call_bytes(call, "stream", &study->stream_bytes, err) &&
	       call_bytes(call, "stream", &study->cutoff_bytes, err);
}

static bool read_tier(const struct call *call, const char *what, const char *kind,
		      struct tier *tier, struct strings *assumptions, struct error *err)
{
	const char *flag = pool_printf(call->pool, "%s-latency", what);
	const char *profile_flag = pool_printf(call->pool, "%s-profile", kind);
	const char *arrays_flag = pool_printf(call->pool, "%s-arrays", kind);
	struct figure *latency = &tier->light_us;
	const char *text = call_flag(call, flag);
	const char *profile = call_flag(call, profile_flag);
	double seconds = latency->value / 1e6;

	if (text && profile)
		return FAIL_INPUT(err, "give --%s or --%s, not both", flag, profile_flag);
	if (profile) {
		struct profile *loaded = pool_alloc(call->pool, 1, sizeof(*loaded));
		unsigned arrays = 0;

		return profile_load(call->pool, profile, loaded, err) &&
		       call_count(call, arrays_flag, 1,
				  (unsigned)MIN_OF(MOST_ARRAYS,
						   (double)MOST_ENCLOSURES *
							   loaded->rig.arrays_per_enclosure),
				  &arrays, err) &&
		       (tier_from_profile(call->pool, loaded, arrays, what, tier, assumptions,
					  err) ||
			FAIL_WITHIN(err, "%s", profile));
	}
	if (call_flag(call, arrays_flag))
		return FAIL_INPUT(err, "--%s needs --%s", arrays_flag, profile_flag);
	if (!call_seconds(call, flag, &seconds, err))
		return false;
	if (seconds >= 1 ||
	    (text && !words_end_with(words_lower(pool_strdup(call->pool, text)), "s")))
		return FAIL_INPUT(
			err, "--%s: give less than a second, with a unit, such as 200us or 8ms",
			flag);
	latency->value = seconds * 1e6;
	if (!text)
		strings_addf(call->pool, assumptions, "a %s takes %s; give --%s or --%s", what,
			     units_latency(call->pool, latency->value), profile_flag, flag);
	return true;
}

static uint64_t memory_bytes(void)
{
	const uint64_t memory = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
	struct rlimit limit;

	return getrlimit(RLIMIT_AS, &limit) == 0 ? MIN_OF(memory, limit.rlim_cur) : memory;
}

struct replays {
	struct cache_option *options;
	struct pool *pools;
	const struct recording *recording;
	struct cache_setup setup;
	bool timed;
};

static bool replay_option(void *context, unsigned index, struct error *err)
{
	const struct replays *replays = context;
	struct cache_curve *curve = &replays->options[index].curve;
	struct cache_setup setup = replays->setup;

	(void)err;
	setup.type = curve->type;
	*curve = bcache_replay(&replays->pools[index], replays->recording, &setup, replays->timed);
	return true;
}

static void free_pool(void *pool)
{
	pool_free(pool);
}

/* Options of bcache come last, and share one recording. */
static bool simulate(const struct call *call, struct trace *trace, struct cache_study *study,
		     struct error *err)
{
	const bool sample = call_flag(call, "sample");
	struct relay_sink sinks[CACHE_PRESETS];
	uint64_t *sizes = pool_alloc(call->pool, CACHE_MOST_SIZES, sizeof(*sizes));
	struct cache_setup setup = { .sizes = sizes,
				     .size_count = cache_study_sizes(study, sizes),
				     .duplex = study->duplex };
	size_t stacks = 0;

	EACH(option, study->options)
		stacks += !option->curve.type.mode;

	struct recording *recording = stacks < study->options.count
					      ? recording_start(call->pool, study->cutoff_bytes)
					      : NULL;
	const uint64_t memory =
		sample ? MIN_OF(SAMPLED_MEMORY / (recording ? 2 : 1), memory_bytes() / 8)
		       : memory_bytes() / 2;

	for (size_t i = 0; i < stacks; i++) {
		setup.type = study->options.items[i].curve.type;
		setup.memory_bytes = memory / stacks;
		/* Its small blocks must not stop a comparison that the other types could finish. */
		setup.sample = sample || (setup.type.plain && stacks > 1);
		sinks[i] = (struct relay_sink){ cache_take, cache_start(call->pool, &setup) };
	}
	if (recording)
		sinks[stacks] = (struct relay_sink){ recording_take, recording };
	study->trace = trace_facts(trace);
	if (!trace_feed(trace, sinks, stacks + !!recording, err) ||
	    !trace_input_check_requests(study->trace, err))
		return false;
	for (size_t i = 0; i < stacks; i++)
		study->options.items[i].curve = cache_finish(call->pool, sinks[i].context);
	if (!recording)
		return true;

	const unsigned count = (unsigned)(study->options.count - stacks);
	struct replays replays = { study->options.items + stacks,
				   pool_alloc(call->pool, count, sizeof(struct pool)), recording,
				   setup, study->trace->seconds > 0 };

	for (unsigned i = 0; i < count; i++)
		pool_defer(call->pool, free_pool, &replays.pools[i]);
	recording_finish(recording);
	return parallel_run(count, replay_option, &replays, err);
}

static bool size_cache(struct call *call, struct error *err)
{
	static const char *const outputs[] = { "output", "csv", NULL };
	const char *page = call_flag(call, "output");
	const char *csv = call_flag(call, "csv");
	struct cache_study study = { .ssds.light_us = { USUAL_HIT_US, BASIS_ASSUMED },
				     .disks.light_us = { USUAL_MISS_US, BASIS_ASSUMED },
				     .duplex = call_flag(call, "duplex"),
				     .stream_bytes = USUAL_STREAM_BYTES };
	struct trace *trace;

	if (!read_sizes(call, &study, err) || !read_types(call, &study, err) ||
	    !read_stream(call, &study, err) ||
	    !read_tier(call, "hit", "ssd", &study.ssds, &study.assumptions, err) ||
	    !read_tier(call, "miss", "disk", &study.disks, &study.assumptions, err) ||
	    !trace_input_check_outputs(call, outputs, err) ||
	    !trace_input_open(call, study.stream_bytes, &trace, err) ||
	    !simulate(call, trace, &study, err))
		return false;
	cache_study_work_out(call->pool, &study);
	cache_advise(call->pool, &study);
	output_warnings(&study.caveats);
	if ((csv && !file_write(csv, cache_csv(call->pool, &study), err)) ||
	    (page && !cache_page_write(call->pool, &study, page, err)))
		return false;
	if (call->json)
		cache_print_json(call->pool, &study);
	else
		cache_print_text(call->pool, &study);
	return true;
}

static const struct flag flags[] = {
	{ "type", 0, "TYPE",
	  .help = "database, filesystem, web, lru or bcache (default: the best of all)" },
	{ "mode", 0, "MODE", .help = "bcache's: writethrough, writearound or writeback" },
	{ "sizes", 0, "LIST", .help = "such as 64M,1G (default: all that matter)" },
	{ "block", 0, "SIZE", .help = "what is allocated and recycled at once; also --block-size",
	  .also = "block-size" },
	{ "sub-block", 0, "SIZE", .help = "what is populated at once" },
	{ "read-threshold", 0, "N", .help = "reads of a block before they populate; 0 for never" },
	{ "write-threshold", 0, "N", .help = "likewise, for writes" },
	{ "stream", 0, "SIZE",
	  .help = "a sequential run is not cached past this (default: 1M; bcache 4M)" },
	{ "duplex", 0, NULL, .help = "two controllers have half the cache each" },
	{ "ssd-profile", 0, "PROFILE", .help = "gives a hit's latency" },
	{ "disk-profile", 0, "PROFILE", .help = "gives a miss's" },
	{ "ssd-arrays", 0, "N", .help = "of that profile (default: as many as were measured)" },
	{ "disk-arrays", 0, "N", .help = "likewise" },
	{ "hit-latency", 0, "TIME", .help = "instead (default: 200us)" },
	{ "miss-latency", 0, "TIME", .help = "instead (default: 8ms)" },
	{ "sample", 0, NULL, .help = "stay under 256 MiB, by following a sample of the blocks" },
	{ "output", 'o', "FILE", .help = "also write an HTML page" },
	{ "csv", 0, "FILE", .help = "also write every figure as CSV" },
	{ 0 },
};

const struct command command_cache = {
	.name = "cache",
	.summary = "size an SSD cache from a block trace",
	.usage = "TRACE [--type TYPE] [--sizes 64M,1G] [-o FILE]",
	.about = "Simulates a read cache in front of disks, at every size in one pass, and says "
		 "what to\n"
		 "buy. TRACE may be packed with gzip or zstd, or be - for stdin.",
	.example = "rigfit cache example -o cache.html",
	.flags = { flags, trace_flags },
	.operand = "TRACE",
	.least_operands = 1,
	.most_operands = 1,
	.less_memory = "add --sample, or give one --type",
	.run = size_cache,
};
