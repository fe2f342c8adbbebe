/* The workloads of a question, and whether the profiles can answer it. */
#include "model/explore/duties.h"

#include <math.h>

#include "base/suggest.h"
#include "base/words.h"
#include "model/fit/kin.h"

static bool check_cards(const struct question *q, struct error *err)
{
	const struct rig *rig = &q->cards.items[0].profile->rig;

	EACH(card, q->cards) {
		if (!card->profile->rig.disks_per_array)
			return FAIL_INPUT(err,
					  "\"%s\" does not say how many SSDs make an array; give "
					  "--disks-per-array",
					  card->name);
		if (card->profile->rig.disks_per_array != rig->disks_per_array ||
		    card->profile->rig.arrays_per_enclosure != rig->arrays_per_enclosure)
			return FAIL_INPUT(err,
					  "\"%s\" and \"%s\" differ in their arrays or enclosures, "
					  "so they cannot share a build",
					  q->cards.items[0].name, card->name);
	}
	return true;
}

static bool is_in_all(const struct question *q, const char *name)
{
	EACH(card, q->cards)
		if (!profile_find(card->profile, name))
			return false;
	return true;
}

static bool index_of(struct pool *pool, const struct question *q, const char *name,
		     struct duties *duties, size_t *index, struct error *err)
{
	const struct profile *profile = q->cards.items[0].profile;
	struct strings names = { 0 };

	if (!is_in_all(q, name)) {
		EACH(model, profile->workloads)
			if (is_in_all(q, model->name))
				strings_add(pool, &names, model->name);
		return FAIL_INPUT(err, "no workload \"%s\" in every profile; %s", name,
				  suggest_word(pool, name, &names));
	}
	name = profile_find(profile, name)->name;
	for (*index = 0; *index < duties->count; ++*index)
		if (words_equal(duties->items[*index].name, name))
			return true;
	*APPEND(pool, *duties) = (struct duty){ name, { name }, 1 };
	return true;
}

static bool add_mix(struct pool *pool, const struct question *q, struct duties *duties,
		    struct error *err)
{
	struct ask ask = { .profile = q->cards.items[0].profile };
	struct duties kinds = { 0 };
	struct blend blend;
	size_t index;

	if (!answer_choose(pool, q->workload, q->read_percent, &ask, err) ||
	    !answer_blend(&ask, &blend, err))
		return false;
	if (!blend.writes || blend.read_share == 1 || blend.read_share == 0)
		return index_of(
			pool, q,
			(blend.writes && blend.read_share == 0 ? blend.writes : blend.model)->name,
			duties, &index, err);
	*APPEND(pool, *duties) = (struct duty){ pool_printf(pool, "%g%% reads", q->read_percent),
						{ blend.model->name, blend.writes->name },
						blend.read_share };
	return index_of(pool, q, blend.model->name, &kinds, &index, err) &&
	       index_of(pool, q, blend.writes->name, &kinds, &index, err);
}

/* A recipe's family stands for its lead. Another level needs to know what reads and what writes. */
static void add_others(struct pool *pool, const struct question *q, struct duties *duties)
{
	const struct workload_models *models = &q->cards.items[0].profile->workloads;
	const bool restates = q->levels.count || q->width || q->survive || q->is_degraded;
	struct error absent;
	size_t index;

	EACH(model, *models)
		if (!kin_is_led(models, model) &&
		    !(restates && isnan(raid_load_of(&model->options, model->name).read_share)))
			index_of(pool, q, model->name, duties, &index, &absent);
}

static bool place_target(struct pool *pool, const struct question *q, struct duties *duties,
			 struct workload_limit *target, struct error *err)
{
	double bytes = 0;

	if (target->workload && !index_of(pool, q, target->workload, duties, &target->index, err))
		return false;

	const struct duty *duty = &duties->items[target->index];

	for (size_t kind = 0; kind < ARRIVALS_MOST_KINDS && duty->kinds[kind]; kind++)
		bytes += (kind ? 1 - duty->share : duty->share) *
			 profile_find(q->cards.items[0].profile, duty->kinds[kind])
				 ->limits.demand.bytes;
	if (target->is_bandwidth && !(bytes > 0))
		return FAIL_INPUT(
			err, "--target: the size of a request of \"%s\" is unknown, so give IOPS",
			duty->name);
	target->value /= target->is_bandwidth ? bytes : 1;
	target->is_bandwidth = false;
	return true;
}

static bool check_latency(const struct card_type *card, const struct duty *goal, struct error *err)
{
	for (size_t kind = 0; kind < ARRIVALS_MOST_KINDS && goal->kinds[kind]; kind++) {
		const struct workload_model *model = kin_for_arrivals(
			&card->profile->workloads, profile_find(card->profile, goal->kinds[kind]));

		if (!arrivals_are_known(model))
			return FAIL_INPUT(
				err, "--p99 cannot be checked: \"%s\" has no latency probes of %s",
				card->name, goal->kinds[kind]);
		if (!statistic_is_shown(STATISTIC_P99,
					model->latency.samples /
						(kind ? 1 - goal->share : goal->share)))
			return FAIL_INPUT(err,
					  "--p99 cannot be checked: too few requests of %s were "
					  "measured in \"%s\"; give [sweep] latency_time more",
					  goal->kinds[kind], card->name);
	}
	return true;
}

bool duties_find(struct pool *pool, struct question *q, struct duties *duties, struct error *err)
{
	const char *first = q->workload	       ? q->workload
			    : q->targets.count ? q->targets.items[0].workload
					       : NULL;
	size_t index;

	*duties = (struct duties){ 0 };
	if (!check_cards(q, err) ||
	    !(isnan(q->read_percent) ? !first || index_of(pool, q, first, duties, &index, err)
				     : add_mix(pool, q, duties, err)))
		return false;
	add_others(pool, q, duties);
	if (!duties->count)
		return FAIL_INPUT(err, "the profiles have no workload in common%s",
				  q->levels.count || q->width
					  ? " that says how it mixes reads and writes"
					  : "");
	EACH(target, q->targets)
		if (!place_target(pool, q, duties, target, err))
			return false;
	EACH(limit, q->cores) {
		if (!index_of(pool, q, limit->workload, duties, &limit->index, err))
			return false;
		EACH(card, q->cards)
			if (profile_find(card->profile, limit->workload)->cpu.basis ==
			    BASIS_UNKNOWN)
				return FAIL_INPUT(err,
						  "--cores cannot be checked: the CPU use of %s is "
						  "unknown in \"%s\"",
						  limit->workload, card->name);
	}
	EACH(card, q->cards)
		if (q->p99_us > 0 && !check_latency(card, duties->items, err))
			return false;
	return true;
}
