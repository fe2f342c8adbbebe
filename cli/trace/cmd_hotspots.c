/* rigfit hotspots */
#include <math.h>
#include <stdio.h>

#include "base/suggest.h"
#include "base/units.h"
#include "base/words.h"
#include "cli/output.h"
#include "cli/trace/hotspots_output.h"
#include "cli/trace/trace_input.h"
#include "formats/fabric_file.h"
#include "formats/profile_file.h"
#include "formats/trace/spread.h"
#include "model/fabric/sweep.h"
#include "plots/hotspots_page.h"

/* The paper's even workloads run at about this share of what its hot clusters show they could do.
 */
#define USUAL_LOAD_PERCENT 35
#define USUAL_REQUESTS 1e6
#define MOST_REQUESTS 1e12
#define USUAL_HOT_BYTES (16 * MIB)
#define MOST_MOVED ((size_t)12 << 20)

static const char *const synthetic_flags[] = { "requests", "load",	   "iops",
					       "hot-set",  "hot-clusters", NULL };

static bool read_rig(const struct call *call, struct fabric_rig **rig, struct error *err)
{
	const char *path = call_flag(call, "profile");
	struct profile *profile = pool_alloc(call->pool, 1, sizeof(*profile));

	*rig = path ? pool_alloc(call->pool, 1, sizeof(**rig)) : NULL;
	return !path ||
	       (profile_load(call->pool, path, profile, err) &&
		(fabric_rig_find(call->pool, profile, *rig, err) || FAIL_WITHIN(err, "%s", path)));
}

static bool read_management(const struct call *call, unsigned *management, struct error *err)
{
	const struct strings valid = strings_from_table(call->pool, management_names);

	*management = MANAGE_ALL;
	EACH(flag, call->flags) {
		const struct strings parts = strings_split(
			call->pool, words_equal(flag->key, "without") ? flag->value : "", ",");

		EACH(part, parts) {
			const int bit = words_index(management_names, *part);

			if (bit < 0)
				return FAIL_INPUT(err, "--without: unknown part \"%s\"; %s", *part,
						  suggest_word(call->pool, *part, &valid));
			*management &= ~(1U << bit);
		}
	}
	return true;
}

static bool read_setup(const struct call *call, struct sim_setup *setup, struct error *err)
{
	unsigned seed = 1;

	*setup = (struct sim_setup){ .speed = !call_flag(call, "depth"), .most_moved = MOST_MOVED };
	if (call_flag(call, "depth") &&
	    (call_flag(call, "speed") || call_flag(call, "load") || call_flag(call, "iops")))
		return FAIL_INPUT(
			err,
			"--depth sets no pace, so it does not go with --speed, --load or --iops");
	if (!call_amount(call, "speed", &setup->speed, err) ||
	    !call_count(call, "depth", 1, 1U << 20, &setup->depth, err) ||
	    !call_count(call, "seed", 0, UINT32_MAX, &seed, err))
		return false;
	setup->seed = seed;
	return read_management(call, &setup->management, err);
}

static bool read_kind(const struct call *call, struct synthetic_kind *kind, struct error *err)
{
	const char *names[32] = { 0 };
	unsigned index = 0;

	for (size_t i = 0; synthetic_kinds[i].name; i++)
		names[i] = synthetic_kinds[i].name;
	if (!call_choice(call, "workload", names, &index, err))
		return false;
	*kind = synthetic_kinds[index];
	if (!kind->is_micro)
		return !call_flag(call, "hot-clusters") ||
		       FAIL_INPUT(err, "--hot-clusters is for the workloads read and write");
	if (!call_count(call, "hot-clusters", 0, MICRO_MOST_HOT, &kind->hot_clusters, err))
		return false;
	*kind = synthetic_with_hot(*kind, kind->hot_clusters);
	return true;
}

static bool read_workload(const struct call *call, const struct fabric *fabric,
			  struct experiment *experiment, struct synthetic *workload,
			  struct error *err)
{
	struct pool *pool = call->pool;
	double requests = USUAL_REQUESTS;
	double load = USUAL_LOAD_PERCENT;

	*workload =
		(struct synthetic){ .hot_bytes = USUAL_HOT_BYTES, .seed = experiment->setup.seed };
	for (const struct flag *flag = trace_flags; flag->name; flag++)
		if (call_flag(call, flag->name))
			return FAIL_INPUT(err, "--%s is for a trace, not for a --workload",
					  flag->name);
	if (call_flag(call, "load") && call_flag(call, "iops"))
		return FAIL_INPUT(err, "give --load or --iops, not both");
	if (!read_kind(call, &workload->kind, err) ||
	    !call_amount(call, "requests", &requests, err) ||
	    !call_percent(call, "load", &load, err) ||
	    !call_bytes(call, "hot-set", &workload->hot_bytes, err))
		return false;
	if (requests < 1 || requests > MOST_REQUESTS || load == 0)
		return FAIL_INPUT(err, load > 0 ? "--requests: give from 1 to 1e12"
						: "--load: give more than 0");

	const double ceiling = fabric_ceiling(fabric, workload->kind.read_percent / 100);

	workload->requests = (uint64_t)requests;
	workload->iops = ceiling * load / 100;
	if (!call_amount(call, "iops", &workload->iops, err))
		return false;
	strings_addf(pool, &experiment->assumptions,
		     "the workload is synthetic, with the mix and skew that the paper gives: %g%% "
		     "reads of "
		     "one page, and %g%% of all requests on %s",
		     workload->kind.read_percent, workload->kind.hot_percent,
		     words_count(pool, workload->kind.hot_clusters,
				 fabric->is_rig ? "hot enclosure" : "hot cluster"));
	if (experiment->setup.speed != 0)
		strings_addf(pool, &experiment->assumptions,
			     "requests come at random, at %s IOPS, which is %s of the fabric's "
			     "ceiling under even load",
			     units_iops(pool, workload->iops),
			     units_percent(pool, 100 * workload->iops / ceiling));
	if (workload->kind.hot_clusters)
		strings_addf(pool, &experiment->assumptions,
			     "the hot data is %s in each, in one piece",
			     units_bytes(pool, (double)workload->hot_bytes));
	if (workload->kind.hot_clusters >= fabric->cluster_count)
		strings_addf(pool, &experiment->caveats,
			     "the fabric is so small that only %u can be hot",
			     fabric->cluster_count - 1);
	return true;
}

static bool open_trace(const struct call *call, struct experiment *experiment, struct trace **trace,
		       struct error *err)
{
	static const char *const outputs[] = { "output", NULL };

	for (const char *const *flag = synthetic_flags; *flag; flag++)
		if (call_flag(call, *flag))
			return FAIL_INPUT(err, "--%s is for a --workload, not for a trace", *flag);
	if (!trace_input_check_outputs(call, outputs, err) ||
	    !trace_input_open(call, 0, trace, err))
		return false;
	experiment->trace = trace_facts(*trace);
	if (!experiment->trace->timed)
		experiment->setup.speed = 0;
	strings_add(call->pool, &experiment->assumptions,
		    "each of the trace's volumes starts on a cluster of its own, in the order in "
		    "which they appear");
	return true;
}

static bool feed_trace(struct pool *pool, struct trace *trace, struct experiment *experiment,
		       struct error *err)
{
	struct relay_sink *sinks = pool_alloc(pool, ARMS * experiment->all.count, sizeof(*sinks));
	size_t count = 0;

	EACH(trial, experiment->all)
		for (enum arm arm = BASELINE; arm < ARMS && (*trial)->sims[arm]; arm++)
			sinks[count++] = (struct relay_sink){ sim_take, (*trial)->sims[arm] };
	if (!spread_feed(trace, sinks, count, err))
		return false;
	EACH(caveat, experiment->trace->caveats)
		strings_add(pool, &experiment->caveats, *caveat);
	if (experiment->trace->tick_ns != 0 && experiment->setup.speed != 0)
		strings_addf(pool, &experiment->assumptions,
			     "the requests that share a time stamp come evenly over its %s",
			     units_latency(pool, experiment->trace->tick_ns / 1000));
	else if (isnan(experiment->trace->seconds))
		experiment->setup.speed = 0;
	return trace_input_check_requests(experiment->trace, err);
}

static bool compare(const struct call *call, const struct fabric_rig *rig,
		    const struct fabric *fabric, struct experiment *experiment, struct error *err)
{
	struct synthetic workload = { 0 };
	struct trace *trace = NULL;

	if (!call->operands.count == !call_flag(call, "workload"))
		return FAIL_INPUT(err, "give either a TRACE or --workload NAME");
	if (rig)
		EACH(assumption, rig->assumptions)
			strings_add(call->pool, &experiment->assumptions, *assumption);
	strings_add(call->pool, &experiment->assumptions,
		    "the fabric's parameters are those that --show-fabric lists");
	if (!read_setup(call, &experiment->setup, err) ||
	    !(call->operands.count ? open_trace(call, experiment, &trace, err)
				   : read_workload(call, fabric, experiment, &workload, err)))
		return false;
	experiment->main = experiment_add(call->pool, experiment, fabric, &workload);
	experiment_try_stripes(call->pool, experiment);
	if (call_flag(call, "sweep") || call_flag(call, "output")) {
		experiment_sweep_sizes(call->pool, experiment, rig);
		if (workload.kind.is_micro)
			experiment_sweep_hot(call->pool, experiment,
					     call_flag(call, "load") || call_flag(call, "iops") ||
						     call_flag(call, "depth"));
		if (!trace)
			experiment_sweep_assumptions(call->pool, experiment);
	}
	if (!(trace ? feed_trace(call->pool, trace, experiment, err)
		    : experiment_generate(experiment, err)))
		return false;
	experiment_work_out(call->pool, experiment);
	return true;
}

static bool find_hotspots(struct call *call, struct error *err)
{
	const char *page = call_flag(call, "output");
	struct experiment experiment = { 0 };
	struct fabric_rig *rig;
	struct fabric fabric;

	if (!read_rig(call, &rig, err) || !fabric_load(call->pool, rig, call_flag(call, "fabric"),
						       call_flag(call, "chains"), &fabric, err))
		return false;
	if (call_flag(call, "show-fabric")) {
		if (call->json)
			hotspots_print_fabric_json(call->pool, &fabric);
		else
			fputs(fabric_file_text(call->pool, &fabric), stdout);
		return true;
	}
	if (!compare(call, rig, &fabric, &experiment, err))
		return false;
	output_warnings(&experiment.caveats);
	if (page && !hotspots_page_write(call->pool, &experiment, page, err))
		return false;
	if (call->json)
		hotspots_print_json(call->pool, &experiment);
	else
		hotspots_print_text(call->pool, &experiment);
	return true;
}

static const struct flag flags[] = {
	{ "workload", 'w', "NAME",
	  .help = "a synthetic one: of the paper's 13, such as g-eigen, or read or write" },
	{ "fabric", 0, "FILE", .help = "its shape and times (default: the paper's 4x16)" },
	{ "profile", 'p', "PROFILE",
	  .help = "takes cards, enclosures and arrays from a profiled rig" },
	{ "chains", 0, "LENGTHS",
	  .help = "clusters or enclosures behind each switch or card, such as 4,3,3" },
	{ "show-fabric", 0, NULL,
	  .help = "only list the parameters and their sources, as a fabric file" },
	{ "without", 0, "PARTS", .help = "switch these parts of the management off",
	  .repeats = true },
	{ "speed", 0, "X", .help = "so many times the trace's own pace" },
	{ "depth", 0, "N", .help = "instead, keep so many requests outstanding" },
	{ "requests", 0, "N", .help = "of a workload (default: 1M)" },
	{ "load", 0, "P", .help = "its pace, in percent of the fabric's ceiling (default: 35)" },
	{ "iops", 0, "N", .help = "instead" },
	{ "hot-set", 0, "SIZE", .help = "its data in each hot cluster (default: 16M)" },
	{ "hot-clusters", 0, "N",
	  .help = "for read and write; each gets a tenth of the load (default: 4)" },
	{ "seed", 0, "N", .help = "(default: 1)" },
	{ "sweep", 0, NULL, .help = "also try other sizes of network, loads and hot sets" },
	{ "output", 'o', "FILE", .help = "also sweep, and write an HTML page" },
	{ 0 },
};

const struct command command_hotspots = {
	.name = "hotspots",
	.summary = "find the hot spots of a flash fabric, and the best remedy",
	.usage = "(TRACE | --workload NAME) [--fabric FILE] [-o FILE]",
	.about = "Simulates the fabric as it is, with plain striping, and with autonomic "
		 "management.\n"
		 "The parts of that are hot-detection, migration, shadow-cloning, "
		 "latency-monitoring,\n"
		 "queue-examination, reshaping and write-redirection.",
	.example = "rigfit hotspots --workload g-eigen -o hotspots.html",
	.flags = { flags, trace_flags },
	.operand = "TRACE",
	.most_operands = 1,
	.run = find_hotspots,
};
