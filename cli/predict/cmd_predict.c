/* rigfit predict */
#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "cli/command.h"
#include "cli/predict/model_flag.h"
#include "cli/predict/predict_output.h"
#include "cli/predict/what_if_flags.h"
#include "cli/protect/array_flags.h"
#include "model/predict/answer.h"

#define MOST_CHAINS 256

static bool read_chains(const struct call *call, const struct rig *rig,
			struct architecture *architecture, struct error *err)
{
	const struct strings lengths = strings_split(call->pool, call_flag(call, "chains"), ",");
	double arrays = 0;

	if (!lengths.count || lengths.count > MOST_CHAINS)
		return FAIL_INPUT(err, "expected from 1 to %d chain lengths, such as 4,3,3",
				  MOST_CHAINS);
	EACH(text, lengths) {
		unsigned length;

		if (!units_parse_count(*text, 1, MOST_ENCLOSURES, &length, err))
			return false;
		arrays += (double)length * rig->arrays_per_enclosure;
		if (arrays > MOST_ARRAYS)
			return FAIL_INPUT(err, "over the limit of %u arrays", MOST_ARRAYS);
		*APPEND(call->pool, *architecture) =
			(struct chain){ length, length * rig->arrays_per_enclosure, 0 };
	}
	return true;
}

static bool read_architecture(const struct call *call, const struct rig *rig,
			      struct architecture *architecture, struct error *err)
{
	const double most =
		MIN_OF(MOST_ARRAYS, (double)MOST_ENCLOSURES * rig->arrays_per_enclosure);
	unsigned arrays = 0;

	if (!call_flag(call, "arrays") == !call_flag(call, "chains"))
		return FAIL_INPUT(err, "give either --arrays N or --chains 4,3,3");
	if (call_flag(call, "chains"))
		return read_chains(call, rig, architecture, err) || FAIL_WITHIN(err, "--chains");
	if (!call_count(call, "arrays", 1, (unsigned)most, &arrays, err))
		return false;
	*APPEND(call->pool, *architecture) = chain_of_arrays(rig, arrays);
	return true;
}

static bool read_member(const struct call *call, struct ask *ask, struct error *err)
{
	double *at = ask->place.at;
	unsigned jobs = 0;
	unsigned depth = 0;
	uint64_t bytes = 0;

	if (!call_block(call, "bs", &bytes, err) ||
	    !call_count(call, "numjobs", 1, FAMILY_MOST_DEPTH, &jobs, err) ||
	    !call_count(call, "iodepth", 1, FAMILY_MOST_DEPTH, &depth, err))
		return false;
	if (bytes > GIB || bytes % FAMILY_SECTOR_BYTES)
		return FAIL_INPUT(err,
				  "--bs: \"%s\" is not a whole number of sectors, from 512 to 1G",
				  call_flag(call, "bs"));
	if ((jobs || depth) && (ask->iops > 0 || ask->p99_us > 0))
		return FAIL_INPUT(err,
				  "requests that arrive at random have no jobs and no queue depth; "
				  "leave out --%s",
				  depth ? "iodepth" : "numjobs");
	at[AXIS_SIZE] = bytes ? (double)bytes : at[AXIS_SIZE];
	at[AXIS_JOBS] = jobs ? jobs : at[AXIS_JOBS];
	at[AXIS_DEPTH] = depth ? depth : at[AXIS_DEPTH];
	return true;
}

static bool read_ask(const struct call *call, struct ask *ask, struct error *err)
{
	double read_percent = NAN;

	if (!read_architecture(call, &ask->profile->rig, &ask->architecture, err) ||
	    !call_percent(call, "read-percent", &read_percent, err) ||
	    !call_amount(call, "iops", &ask->iops, err) ||
	    !call_latency(call, "p99", &ask->p99_us, err))
		return false;
	if (!answer_choose(call->pool, call_flag(call, "workload"), read_percent, ask, err))
		return FAIL_WITHIN(err, "%s", call_flag(call, "profile"));
	return read_member(call, ask, err);
}

/* The measured member at that place, or else the one that was named and how the place differs. */
static const char *name_of(struct pool *pool, const struct ask *ask)
{
	const struct workload_model *model = ask->blend.model;
	const struct workload_model *writes = ask->blend.writes;
	const char *change = coordinates_describe(pool, &ask->place, &model->place);

	EACH(other, ask->profile->workloads)
		if (*change && !writes && other->kin == model->kin &&
		    !*coordinates_describe(pool, &ask->place, &other->place))
			return other->name;
	return pool_printf(pool, "%s%s%s",
			   writes ? pool_printf(pool, "%g%% %s with %s",
						100 * ask->blend.read_share, model->name,
						writes->name)
				  : model->name,
			   *change ? " at " : "", change);
}

/* Each family's IOPS at the workload's own queue depth. */
static void add_families(struct pool *pool, struct ask ask, struct predict_answer *answer)
{
	const struct blend *blend = &ask.blend;

	ask.iops = ask.p99_us = 0;
	for (ask.family = MODEL_CHASSIS; ask.family < MODEL_AUTO; ask.family++) {
		const bool has_it = ask.family == MODEL_CHASSIS ||
				    (blend->model->curve.knots.count &&
				     (!blend->writes || blend->writes->curve.knots.count));
		struct prediction p;
		struct error unknown;

		answer->family_iops[ask.family] =
			has_it && answer_predict(pool, &ask, &p, &unknown) ? p.iops : NAN;
	}
}

static void add_caveats(struct pool *pool, const struct blend *blend, struct predict_answer *answer)
{
	const struct workload_model *model = blend->model;

	if (blend->writes)
		EACH(caveat, blend->writes->caveats)
			strings_add_once(pool, &answer->caveats, *caveat);
	EACH(caveat, model->caveats)
		strings_add_once(pool, &answer->caveats, *caveat);
	if (model->family != MODEL_LIMITS && !model->asks_host &&
	    answer->prediction.cpu_cores > model->limits.host.cores)
		strings_addf(pool, &answer->caveats,
			     "this takes more cores than the profiled host's %g; --model limits "
			     "holds it to them",
			     model->limits.host.cores);
}

static bool predict_architecture(struct call *call, struct error *err)
{
	struct pool *pool = call->pool;
	struct profile profile;
	struct ask ask = { &profile, .family = MODEL_AUTO };

	if (!array_flags_load_profile(call, call_flag(call, "profile"), &profile, err) ||
	    !what_if_flags_apply(call, &profile, err) || !read_ask(call, &ask, err))
		return false;

	struct predict_answer answer = { name_of(pool, &ask),
					 &profile.rig,
					 ask.blend.model->family,
					 ask.iops,
					 ask.p99_us,
					 .caveats = profile.rig.caveats };
	const struct prediction *p = &answer.prediction;

	if (!answer_predict(pool, &ask, &answer.prediction, err))
		return FAIL_WITHIN(err, "%s: \"%s\"", call_flag(call, "profile"),
				   ask.blend.model->name);
	add_families(pool, ask, &answer);
	add_caveats(pool, &ask.blend, &answer);
	answer.passes = !(ask.iops >= p->most_iops.value) &&
			(ask.p99_us == 0 ||
			 (p->iops > 0 && p->latency_us[STATISTIC_P99].value <= ask.p99_us));
	call->answer_is_no = !answer.passes;
	predict_output_print(call, &answer);
	return true;
}

static const struct flag flags[] = {
	{ "profile", 'p', "PROFILE", .help = "the profile, or a folder that holds one",
	  .required = true },
	{ "workload", 'w', "NAME", .help = "which workload, if the profile has several" },
	{ "read-percent", 0, "P", .help = "a mix, derived from the pure read and write workloads" },
	{ "arrays", 0, "N", .help = "so many arrays, filling one daisy chain" },
	{ "chains", 0, "LENGTHS", .help = "full enclosures behind each card, such as 4,3,3" },
	{ "iops", 0, "N", .help = "the latency when so many requests a second arrive at random" },
	{ "p99", 0, "TIME",
	  .help = "the most IOPS whose 99th percentile is within this, such as 2ms" },
	{ "bs", 0, "SIZE", .help = "another block size, from those of the workload's family" },
	{ "iodepth", 0, "N", .help = "likewise, another queue depth" },
	{ "numjobs", 0, "N", .help = "likewise, other jobs for each array" },
	{ 0 },
};

const struct command command_predict = {
	.name = "predict",
	.summary = "predict the IOPS, latency and CPU of one architecture",
	.usage = "-p PROFILE --workload NAME (--arrays N | --chains 4,3,3) [--iops N] [--p99 TIME]",
	.about = "Predicts IOPS and latency with likely ranges, the bottleneck, and CPU cores. "
		 "Each\n"
		 "figure says whether it is fitted, extrapolated or assumed. Exits with 3 if the\n"
		 "build cannot carry --iops, or not within --p99.",
	.example = "rigfit predict -p out/profile.json --workload randwrite --chains 4,3,3",
	.flags = { flags, what_if_flags, model_flags, restate_flags, drive_flags, measured_flags },
	.run = predict_architecture,
};
