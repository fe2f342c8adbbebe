/* One question to a profile. */
#include "model/predict/answer.h"

#include <math.h>

#include "base/words.h"
#include "model/predict/arrivals.h"
#include "model/predict/member.h"
#include "model/predict/percentiles.h"

#define HALVINGS 16
#define NEARLY_ALL 0.99

static bool is_named(const struct profile *profile, const struct workload_model *model,
		     const char *name)
{
	return name ? profile_find(profile, name) == model
		    : !kin_is_led(&profile->workloads, model);
}

static size_t find_pairs(const struct profile *profile, const char *name, struct blend *blend)
{
	size_t found = 0;

	EACH(reads, profile->workloads) {
		const struct workload_model *writes = kin_writes_of(&profile->workloads, reads);

		if (writes &&
		    (is_named(profile, reads, name) || (name && is_named(profile, writes, name)))) {
			blend->model = reads;
			blend->writes = writes;
			found++;
		}
	}
	return found;
}

static bool varies_in_mix(const struct profile *profile, const struct workload_model *model)
{
	EACH(other, profile->workloads)
		if (other->kin == model->kin &&
		    islessgreater(other->place.at[AXIS_MIX], model->place.at[AXIS_MIX]))
			return true;
	return false;
}

bool answer_choose(struct pool *pool, const char *name, double read_percent, struct ask *ask,
		   struct error *err)
{
	const struct profile *profile = ask->profile;
	struct blend *blend = &ask->blend;

	*blend = (struct blend){ .read_share = read_percent / 100 };

	const size_t pairs = isnan(read_percent) ? 0 : find_pairs(profile, name, blend);
	const bool is_found =
		pairs == 1 || (!pairs && profile_workload(pool, profile, name, &blend->model, err));

	if (!isnan(read_percent) && pairs != 1 &&
	    !(is_found && varies_in_mix(profile, blend->model)))
		return FAIL_INPUT(err,
				  "--read-percent needs a read and a write workload that are "
				  "otherwise alike%s",
				  pairs ? "; there are several, so name one with --workload"
					: ", or a family with \"vary.rwmixread\"");
	if (!is_found)
		return false;
	ask->place = blend->model->place;
	if (!isnan(read_percent) && !pairs)
		ask->place.at[AXIS_MIX] = read_percent;
	return true;
}

bool answer_blend(const struct ask *ask, struct blend *blend, struct error *err)
{
	const double wanted = ask->place.at[AXIS_MIX];
	const struct workload_model *more = NULL;
	const struct workload_model *less = NULL;

	*blend = ask->blend;
	if (!islessgreater(wanted, blend->model->place.at[AXIS_MIX]))
		return true;
	EACH(other, ask->profile->workloads) {
		struct coordinates place = other->place;
		const double mix = place.at[AXIS_MIX];

		place.at[AXIS_MIX] = wanted;
		if (other->kin != blend->model->kin ||
		    !coordinates_ask_alike(&place, &ask->place) ||
		    place.at[AXIS_JOBS] != ask->place.at[AXIS_JOBS] ||
		    place.at[AXIS_DEPTH] != ask->place.at[AXIS_DEPTH])
			continue;
		more = mix >= wanted && (!more || mix < more->place.at[AXIS_MIX]) ? other : more;
		less = mix <= wanted && (!less || mix > less->place.at[AXIS_MIX]) ? other : less;
	}
	if (!more || !less)
		return FAIL_INPUT(err,
				  "--read-percent: %g lies outside the mixes that were measured",
				  wanted);
	*blend = (struct blend){ more, more == less ? NULL : less,
				 (wanted - less->place.at[AXIS_MIX]) /
					 (more->place.at[AXIS_MIX] - less->place.at[AXIS_MIX]) };
	return true;
}

struct prepared {
	const struct workload_model *model;
	const struct arrivals *arrivals;
};

struct answering {
	struct pool *pool;
	const struct ask *ask;
	struct member_source source;
	double busy; /* the share of the most that each member carries */
	enum statistic only;
	struct {
		struct prepared *items;
		size_t count;
	} prepared;
};

/* The member, and in a mix the one that writes likewise. Returns how many there are. */
static size_t kinds_of(const struct ask *ask, const struct workload_model *model,
		       const struct workload_model **kinds)
{
	kinds[0] = model;
	kinds[1] = !ask->blend.writes	       ? NULL
		   : model == ask->blend.model ? ask->blend.writes
					       : kin_writes_of(&ask->profile->workloads, model);
	return kinds[1] ? 2 : 1;
}

static struct prediction at_depth(struct pool *pool, void *context,
				  const struct workload_model *member)
{
	const struct ask *ask = ((const struct answering *)context)->ask;
	const struct workload_model *kinds[2];
	const size_t count = kinds_of(ask, member, kinds);
	struct prediction alone[2] = { 0 };

	for (size_t i = 0; i < count; i++) {
		struct workload_model *model = pool_alloc(pool, 1, sizeof(*model));

		*model = *kinds[i];
		model->family = ask->family == MODEL_AUTO ? model->family : ask->family;
		alone[i] = predict(pool, model, &ask->architecture);
	}

	struct prediction p =
		count > 1 ? predict_mix(pool, &alone[0], &alone[1], ask->blend.read_share)
			  : alone[0];

	percentiles_add(pool, alone, count, count > 1 ? ask->blend.read_share : 1, &p);
	if (member->borrows_from && member->measured.count == 1 &&
	    p.arrays > member->measured.items[0].load.arrays)
		strings_addf(pool, &p.assumptions, "%s has the card, the links and the host of %s",
			     member->name, member->borrows_from);
	return p;
}

static const struct arrivals *prepare(struct answering *a, const struct workload_model *member)
{
	const struct workload_model *kinds[2];
	const size_t count = kinds_of(a->ask, member, kinds);
	struct traffic traffic[2] = { { .share = count > 1 ? a->ask->blend.read_share : 1 },
				      { .share = 1 - a->ask->blend.read_share } };

	EACH(known, a->prepared)
		if (known->model == member)
			return known->arrivals;
	for (size_t i = 0; i < count; i++)
		EACH(chain, a->ask->architecture)
			*APPEND(a->pool, traffic[i].parts) = (struct part){
				kin_for_arrivals(&a->ask->profile->workloads, kinds[i]), *chain, NAN
			};

	const struct arrivals *arrivals = arrivals_prepare(a->pool, traffic, count);

	*APPEND(a->pool, a->prepared) = (struct prepared){ member, arrivals };
	return arrivals;
}

static struct prediction at_random(struct pool *pool, void *context,
				   const struct workload_model *member)
{
	struct answering *a = context;
	const struct arrivals *arrivals = prepare(a, member);

	return arrivals_predict(pool, arrivals, a->busy * arrivals_most_iops(arrivals).value,
				a->only);
}

/* The members that can stand in the answer; the one that was named comes first. */
static struct kin members_of(struct pool *pool, const struct ask *ask, bool at_random)
{
	const struct workload_models *models = &ask->profile->workloads;
	const struct kin all = kin_of(pool, models, ask->blend.model);
	struct kin kin = { 0 };

	for (size_t i = 0; i <= all.count; i++) {
		const struct workload_model *kinds[2];
		const size_t count = kinds_of(ask, i ? all.items[i - 1] : ask->blend.model, kinds);

		if ((count > 1) == (ask->blend.writes != NULL) &&
		    (!at_random ||
		     (arrivals_are_known(kin_for_arrivals(models, kinds[0])) &&
		      arrivals_are_known(kin_for_arrivals(models, kinds[count - 1])))))
			*APPEND(pool, kin) = kinds[0];
	}
	return kin;
}

static struct prediction at_busy(struct pool *pool, struct answering *a, double busy,
				 enum statistic only)
{
	struct prediction p = { 0 };
	struct error never;

	a->busy = busy;
	a->only = only;
	member_predict(pool, &a->source, &a->ask->place, &p, &never);
	return p;
}

/* The largest share of the ceiling at which this end of the p99's range is within the limit. */
static double busy_within(struct answering *a, enum end end)
{
	double low = 0;
	double high = 1;

	for (unsigned i = 0; i < HALVINGS; i++) {
		struct pool pool = { 0 };
		const struct span p99 = at_busy(&pool, a, (low + high) / 2, STATISTIC_P99)
						.latency_us[STATISTIC_P99];

		*((double[]){ p99.low, p99.value, p99.high }[end] <= a->ask->p99_us ? &low
										    : &high) =
			(low + high) / 2;
		pool_free(&pool);
	}
	return low;
}

/* If not even an idle build is within the limit, the answer has that build's latency. */
static bool find_within(struct pool *pool, struct answering *a, struct span most,
			struct prediction *p, struct error *err)
{
	const double busy = busy_within(a, END_LIKELY);
	const double boldest = busy_within(a, END_LOW);

	*p = at_busy(pool, a, fmax(busy, ldexp(1, -HALVINGS)), STATISTICS);
	if (isnan(p->latency_us[STATISTIC_P99].value))
		return FAIL_INPUT(err, "its 99th percentile is unknown: too few requests were "
				       "measured; give [sweep] latency_time more");
	p->iops = busy * most.value;
	p->iops_low = busy_within(a, END_HIGH) * most.value;
	p->iops_high = fmax(boldest * most.value, boldest > NEARLY_ALL ? busy * most.high : 0);
	p->basis = p->latency_basis;
	return true;
}

/* With no latency at a light load, only the ceiling at the measured depth is known. */
static bool without_evidence(struct pool *pool, const struct answering *a, struct prediction *p,
			     struct error *err)
{
	const char *remedy = a->ask->blend.model->can_probe ? "measure it with the latency probes"
							    : "import runs at a depth of 1 too";

	if (a->ask->p99_us > 0)
		return FAIL_INPUT(err, "its latency under random arrivals is unknown; %s", remedy);
	if (!member_predict(pool, &a->source, &a->ask->place, p, err))
		return false;
	predict_set_load(pool, p, fmin(a->ask->iops, p->iops));
	strings_addf(pool, &p->assumptions,
		     "the most that it carries is what it gives at the measured queue depth; for "
		     "its latency, %s",
		     remedy);
	return true;
}

bool answer_predict(struct pool *pool, const struct ask *ask, struct prediction *p,
		    struct error *err)
{
	struct answering a = {
		pool, ask, { members_of(pool, ask, false), AXIS_DEPTH, &a, at_depth }, .busy = 1
	};
	const struct member_source open = { members_of(pool, ask, true), AXIS_SIZE, &a, at_random };

	if (!(ask->iops > 0 || ask->p99_us > 0))
		return member_predict(pool, &a.source, &ask->place, p, err);
	if (!open.kin.count || !member_predict(pool, &open, &ask->place, p, err))
		return without_evidence(pool, &a, p, err);
	a.source = open;
	if (!(ask->iops > 0))
		return find_within(pool, &a, p->most_iops, p, err);
	if (ask->iops < p->most_iops.value) {
		*p = at_busy(pool, &a, ask->iops / p->most_iops.value, STATISTICS);
		p->iops = p->iops_low = p->iops_high = ask->iops;
	}
	return true;
}
