/* rigfit cache */
#include <math.h>
#include <unistd.h>

#include "base/os/file.h"
#include "base/units.h"
#include "base/words.h"
#include "cli/output.h"
#include "cli/trace/cache_output.h"
#include "cli/trace/trace_input.h"
#include "formats/profile_file.h"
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
	if (!read_block(call, "block", &type->block_bytes, err))
		return false;
	if (type->plain) {
		type->sub_block_bytes = type->block_bytes;
		return !(has_own_rules(call) || call_flag(call, "stream")) ||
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
	const bool one = call_flag(call, "type") || call_flag(call, "block") || has_own_rules(call);
	unsigned chosen = CACHE_DATABASE;

	for (size_t i = 0; i < CACHE_PRESETS; i++)
		names[i] = cache_presets[i].name;
	if (!call_choice(call, "type", names, &chosen, err))
		return false;
	for (unsigned i = 0; i < CACHE_PRESETS; i++) {
		if (one ? i != chosen % CACHE_PRESETS : cache_presets[i].plain)
			continue;

		struct cache_type *type = &APPEND(call->pool, study->options)->curve.type;

		*type = cache_presets[i];
		if (!adjust_type(call, type, err))
			return false;
	}
	return true;
}

/* Small random reads at the lightest load come nearest to one request's own time. */
static bool latency_in_profile(struct pool *pool, const char *path, const char *what,
			       struct figure *latency, struct strings *assumptions,
			       struct error *err)
{
	const struct workload_model *source = NULL;
	struct profile profile;

	if (!profile_load(pool, path, &profile, err))
		return false;
	EACH(model, profile.workloads) {
		const struct raid_load load = raid_load_of(&model->options, model->name);

		EACH(point, model->measured)
			if (load.read_share == 1 && load.pattern == RAID_RANDOM &&
			    point->latency_us > 0 &&
			    (!source || point->latency_us < latency->value)) {
				*latency = (struct figure){ point->latency_us, BASIS_MEASURED };
				source = model;
			}
	}
	if (!source)
		return FAIL_AT(
			err, path, 0,
			"has no latencies of random reads; profile a workload with rw = randread");
	strings_addf(pool, assumptions,
		     "a %s is like the fastest point of \"%s\" in %s, at a queue depth of %s%s",
		     what, source->name, path, settings_get(&source->options, "iodepth", "1"),
		     profile.rig.is_virtual ? ", on a virtual rig" : "");
	return true;
}

static bool read_latency(const struct call *call, const char *what, const char *profile_flag,
			 struct figure *latency, struct strings *assumptions, struct error *err)
{
	const char *flag = pool_printf(call->pool, "%s-latency", what);
	const char *text = call_flag(call, flag);
	const char *profile = call_flag(call, profile_flag);
	double seconds = latency->value / 1e6;

	if (text && profile)
		return FAIL_INPUT(err, "give --%s or --%s, not both", flag, profile_flag);
	if (profile)
		return latency_in_profile(call->pool, profile, what, latency, assumptions, err);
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

static bool simulate(const struct call *call, struct trace *trace, struct cache_study *study,
		     struct error *err)
{
	const bool sample = call_flag(call, "sample");
	const uint64_t memory = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
	struct relay_sink sinks[CACHE_PRESETS];
	uint64_t *sizes = pool_alloc(call->pool, CACHE_MOST_SIZES, sizeof(*sizes));
	struct cache_setup setup = {
		.sizes = sizes,
		.size_count = cache_study_sizes(study, sizes),
		.duplex = study->duplex,
		.sample = sample,
		.memory_bytes = (sample ? SAMPLED_MEMORY : memory / 2) / study->options.count,
	};

	for (size_t i = 0; i < study->options.count; i++) {
		setup.type = study->options.items[i].curve.type;
		sinks[i] = (struct relay_sink){ cache_take, cache_start(call->pool, &setup) };
	}
	if (!trace_feed(trace, sinks, study->options.count, err))
		return false;
	for (size_t i = 0; i < study->options.count; i++)
		study->options.items[i].curve = cache_finish(call->pool, sinks[i].context);
	study->trace = trace_facts(trace);
	return trace_input_check_requests(study->trace, err);
}

static bool size_cache(struct call *call, struct error *err)
{
	static const char *const outputs[] = { "output", "csv", NULL };
	const char *page = call_flag(call, "output");
	const char *csv = call_flag(call, "csv");
	struct cache_study study = { .hit_us = { USUAL_HIT_US, BASIS_ASSUMED },
				     .miss_us = { USUAL_MISS_US, BASIS_ASSUMED },
				     .duplex = call_flag(call, "duplex"),
				     .stream_bytes = USUAL_STREAM_BYTES };
	struct trace *trace;

	if (!read_sizes(call, &study, err) || !read_types(call, &study, err) ||
	    !call_bytes(call, "stream", &study.stream_bytes, err) ||
	    !read_latency(call, "hit", "ssd-profile", &study.hit_us, &study.assumptions, err) ||
	    !read_latency(call, "miss", "disk-profile", &study.miss_us, &study.assumptions, err) ||
	    !trace_input_check_outputs(call, outputs, err) ||
	    !trace_input_open(call, study.stream_bytes, &trace, err) ||
	    !simulate(call, trace, &study, err))
		return false;
	cache_study_work_out(call->pool, &study);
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
	  .help = "database, filesystem, web or lru (default: the best of the first three)" },
	{ "sizes", 0, "LIST", .help = "such as 64M,1G (default: all that matter)" },
	{ "block", 0, "SIZE", .help = "what is allocated and recycled at once; also --block-size",
	  .also = "block-size" },
	{ "sub-block", 0, "SIZE", .help = "what is populated at once" },
	{ "read-threshold", 0, "N", .help = "reads of a block before they populate; 0 for never" },
	{ "write-threshold", 0, "N", .help = "likewise, for writes" },
	{ "stream", 0, "SIZE", .help = "a sequential run is not cached past this (default: 1M)" },
	{ "duplex", 0, NULL, .help = "two controllers have half the cache each" },
	{ "ssd-profile", 0, "PROFILE", .help = "gives a hit's latency" },
	{ "disk-profile", 0, "PROFILE", .help = "gives a miss's" },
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
	.example = "rigfit cache exchange.csv.gz --ssd-profile out/profile.json -o cache.html",
	.flags = { flags, trace_flags },
	.operand = "TRACE",
	.least_operands = 1,
	.most_operands = 1,
	.less_memory = "add --sample, or give one --type",
	.run = size_cache,
};
