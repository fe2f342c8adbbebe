/* rigfit predict */
#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "cli/command.h"
#include "cli/predict/model_flag.h"
#include "cli/predict/predict_output.h"
#include "cli/predict/what_if_flags.h"
#include "cli/protect/array_flags.h"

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

/* The workload that differs from this one only in going the other way. */
static const struct workload_model *opposite(struct pool *pool, const struct profile *profile,
					     const struct workload_model *model, const char *from,
					     const char *to)
{
	const char *rw = settings_get(&model->options, "rw", model->name);
	struct settings wanted = { 0 };

	EACH(option, model->options)
		settings_set(pool, &wanted, option->key,
			     words_equal(option->key, "rw") ? words_replace(pool, rw, from, to)
							    : option->value);
	EACH(other, profile->workloads)
		if (other != model && words_end_with(rw, from) &&
		    settings_equal(&wanted, &other->options) &&
		    (wanted.count || words_equal(other->name, words_replace(pool, rw, from, to))))
			return other;
	return NULL;
}

/* `pair` gets the pure read workload and the pure write one. */
static bool find_pair(const struct call *call, const struct profile *profile,
		      const struct workload_model *pair[2], struct error *err)
{
	const char *name = call_flag(call, "workload");
	size_t found = 0;

	EACH(reads, profile->workloads) {
		const struct workload_model *writes =
			opposite(call->pool, profile, reads, "read", "write");

		if (writes &&
		    (!name || workload_model_is(reads, name) || workload_model_is(writes, name))) {
			pair[0] = reads;
			pair[1] = writes;
			found++;
		}
	}
	return found == 1 ||
	       FAIL_INPUT(err,
			  "--read-percent needs a read and a write workload that are otherwise "
			  "alike%s",
			  found ? "; there are several, so name one with --workload" : "");
}

/* By their own family, or by another. */
static struct prediction predict_pair(struct pool *pool, const struct workload_model *const pair[2],
				      enum model_family family,
				      const struct architecture *architecture, double read_percent)
{
	struct prediction predictions[2];

	for (size_t i = 0; i < (pair[1] ? 2U : 1U); i++) {
		struct workload_model *model = pool_alloc(pool, 1, sizeof(*model));

		*model = *pair[i];
		model->family = family == MODEL_AUTO ? model->family : family;
		predictions[i] = predict(pool, model, architecture);
	}
	return pair[1] ? predict_mix(pool, &predictions[0], &predictions[1], read_percent / 100)
		       : predictions[0];
}

static bool predict_architecture(struct call *call, struct error *err)
{
	struct pool *pool = call->pool;
	const char *path = call_flag(call, "profile");
	struct architecture architecture = { 0 };
	const char *mix = call_flag(call, "read-percent");
	const struct workload_model *pair[2] = { NULL, NULL };
	double read_percent = 0;
	struct profile profile;

	if (!array_flags_load_profile(call, path, &profile, err) ||
	    !what_if_flags_apply(call, &profile, err) ||
	    !read_architecture(call, &profile.rig, &architecture, err))
		return false;
	if (!call_percent(call, "read-percent", &read_percent, err))
		return false;
	if (mix ? !find_pair(call, &profile, pair, err)
		: !profile_workload(pool, &profile, call_flag(call, "workload"), pair, err))
		return FAIL_WITHIN(err, "%s", path);

	const struct workload_model *model = pair[0];
	struct predict_answer answer = {
		pair[1] ? pool_printf(pool, "%g%% %s with %s", read_percent, model->name,
				      pair[1]->name)
			: model->name,
		&profile.rig,
		model->family,
		predict_pair(pool, pair, MODEL_AUTO, &architecture, read_percent),
		.caveats = profile.rig.caveats,
	};

	for (enum model_family family = MODEL_CHASSIS; family < MODEL_AUTO; family++)
		answer.family_iops[family] =
			family == MODEL_CHASSIS || (model->curve.knots.count &&
						    (!pair[1] || pair[1]->curve.knots.count))
				? predict_pair(pool, pair, family, &architecture, read_percent).iops
				: NAN;
	for (size_t i = 2; i--;)
		if (pair[i])
			EACH(caveat, pair[i]->caveats)
				strings_add_once(pool, &answer.caveats, *caveat);
	if (model->family != MODEL_LIMITS && !model->asks_host &&
	    answer.prediction.cpu_cores > model->limits.host.cores)
		strings_addf(pool, &answer.caveats,
			     "this takes more cores than the profiled host's %g; --model limits "
			     "holds it to them",
			     model->limits.host.cores);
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
	{ 0 },
};

const struct command command_predict = {
	.name = "predict",
	.summary = "predict the IOPS and CPU of one architecture",
	.usage = "-p PROFILE --workload NAME (--arrays N | --chains 4,3,3)",
	.about = "Predicts IOPS with a likely range, the bottleneck, and CPU cores. Each figure "
		 "says\n"
		 "whether it is fitted, extrapolated or assumed.",
	.example = "rigfit predict -p out/profile.json --workload randwrite --chains 4,3,3",
	.flags = { flags, what_if_flags, model_flags, restate_flags, drive_flags, measured_flags },
	.run = predict_architecture,
};
