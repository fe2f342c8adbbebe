/* A profile's workloads as families. */
#include "model/fit/kin.h"

#include <math.h>

#include "base/words.h"
#include "model/latency/fit.h"

/* A depth that makes requests take so many times as long has found the array's ceiling. */
#define QUEUED 1.5

void kin_note(struct workload_models *models)
{
	EACH(model, *models) {
		const struct workload workload = workload_model_source(model);

		model->place = family_coordinates(&workload);
		model->kin = (size_t)(model - models->items);
		for (size_t i = 0; model->options.count && i < model->kin; i++) {
			const struct workload earlier = workload_model_source(&models->items[i]);

			if (models->items[i].kin == i && family_are_akin(&workload, &earlier))
				model->kin = i;
		}
	}
}

struct kin kin_of(struct pool *pool, const struct workload_models *models,
		  const struct workload_model *model)
{
	struct kin kin = { 0 };

	EACH(other, *models)
		if (other->kin == model->kin)
			*APPEND(pool, kin) = other;
	return kin;
}

bool kin_ask_alike(const struct workload_model *a, const struct workload_model *b)
{
	return a->kin == b->kin && coordinates_ask_alike(&a->place, &b->place);
}

static bool leads(const struct workload_model *a, const struct workload_model *b)
{
	return a->measured.count != b->measured.count ? a->measured.count > b->measured.count
						      : coordinates_lead(&a->place, &b->place);
}

const struct workload_model *kin_lead(const struct workload_models *models,
				      const struct workload_model *model)
{
	EACH(other, *models)
		if (other->kin == model->kin && leads(other, model))
			model = other;
	return model;
}

bool kin_is_led(const struct workload_models *models, const struct workload_model *model)
{
	return model->family_name && model->can_probe && kin_lead(models, model) != model;
}

static const struct workload_model *deepest_alike(const struct workload_models *models,
						  const struct workload_model *model)
{
	const struct workload_model *deepest = NULL;

	EACH(other, *models)
		if (kin_ask_alike(other, model) &&
		    (!deepest || coordinates_lead(&other->place, &deepest->place)))
			deepest = other;
	return deepest ? deepest : model;
}

const struct workload_model *kin_for_arrivals(const struct workload_models *models,
					      const struct workload_model *model)
{
	return model->latency.knots.count ? model : deepest_alike(models, model);
}

static double unloaded_us(struct pool *pool, const struct probes *probes, const char *workload)
{
	const struct probes own = probes_of_workload(pool, probes, workload);
	const struct probe *single = probes_largest(&own, PROBE_LATENCY, SCOPE_ARRAY);

	return single ? single->latency_us : NAN;
}

struct loan kin_first_loan(struct pool *pool, const struct results *results,
			   const struct workload *workload)
{
	const char *probed = family_deepest(&results->workloads, workload)->name;
	const double us = unloaded_us(pool, &results->probes, probed);

	return (struct loan){
		.first_share = 1,
		.unloaded_us = isnan(us) ? unloaded_us(pool, &results->latency_probes, probed) : us
	};
}

/* By the member that loads many arrays most lightly, since nothing else then holds them back. */
static double first_share(const struct workload_models *models, const struct workload_model *model)
{
	const struct workload_model *lightest = NULL;

	EACH(other, *models)
		if (other->kin == model->kin && other->measured.count > 1 &&
		    (!lightest || coordinates_in_flight(&other->place) <
					  coordinates_in_flight(&lightest->place)))
			lightest = other;
	if (!lightest || lightest->limits.follows_curve)
		return 1;
	return network_correction(&lightest->limits, &(struct chain){ 1, 1, 0 }).of_chain;
}

/* Those with several loads come first, since the others borrow from them. */
void kin_refit(struct pool *pool, const struct results *results, enum model_family family,
	       struct workload_models *models)
{
	for (unsigned round = 0; round < 3; round++) {
		EACH(model, *models) {
			const struct workload *workload =
				workloads_find(&results->workloads, model->name);

			if (!workload->family)
				continue;

			const struct workload_model *lead = kin_lead(models, model);
			const struct workload_model *deepest = deepest_alike(models, model);
			const struct workload_model before = *model;
			struct loan loan = kin_first_loan(pool, results, workload);

			if (model->measured.count == lead->measured.count ||
			    round != (deepest == model		  ? 1U
				      : model->measured.count > 1 ? 0U
								  : 2U))
				continue;
			loan.lead = lead;
			loan.donor =
				deepest->measured.count >= model->measured.count && deepest != model
					? deepest
					: NULL;
			loan.first_share = round ? first_share(models, model) : 1;
			EACH(other, *models)
				if (kin_ask_alike(other, model) &&
				    coordinates_in_flight(&other->place) == 1 &&
				    other->measured.items[0].latency_us > 0)
					loan.unloaded_us = other->measured.items[0].latency_us;
			workload_model_fit(pool, results, workload, &loan, family, model);
			model->place = before.place;
			model->kin = before.kin;
		}
	}
}

static struct level level_of(const struct summary *summary, bool with_latency)
{
	struct level level = { summary->load, summary->iops,
			       summary->requests > 0 ? summary->requests : NAN, .is_open = false };
	double us[STATISTICS];

	for (enum statistic statistic = STATISTIC_MEAN; statistic < STATISTICS; statistic++)
		us[statistic] = summary_latency_us(summary, statistic);
	if (with_latency && us[STATISTIC_MEAN] > 0)
		quantiles_of_percentiles(statistic_tails + 1, us + 1, STATISTICS - 1,
					 us[STATISTIC_MEAN], &level.latency);
	return level;
}

/* Only the fewest arrays show an array's latency, and only where no other depth gave more in less
 * time. */
static struct levels closed_levels(struct pool *pool, const struct workload_models *models,
				   const struct workload_model *model)
{
	struct levels levels = { 0 };

	EACH(other, *models) {
		const struct workload workload = workload_model_source(other);

		if (kin_ask_alike(other, model) && !workload_is_paced(&workload))
			EACH(summary, other->measured)
				*APPEND(pool, levels) =
					level_of(summary, summary == other->measured.items);
	}
	EACH(level, levels)
		EACH(other, levels)
			if (other->latency.us[0] > 0 &&
			    other->iops / other->load.arrays > level->iops / level->load.arrays &&
			    QUEUED * other->latency.mean_us < level->latency.mean_us)
				level->latency.us[0] = 0;
	return levels;
}

static bool shows_ceiling(const struct levels *levels)
{
	double least_us = INFINITY;
	double most_us = 0;

	EACH(level, *levels) {
		least_us = level->latency.mean_us > 0 ? fmin(least_us, level->latency.mean_us)
						      : least_us;
		most_us = fmax(most_us, level->latency.mean_us);
	}
	return most_us >= QUEUED * least_us;
}

void kin_fit_latency(struct pool *pool, const struct probes *latency_probes,
		     struct workload_models *models)
{
	EACH(model, *models) {
		struct pool scratch = { 0 };
		const struct probes own = probes_of_workload(&scratch, latency_probes, model->name);

		if (!model->latency.knots.count &&
		    (own.count || deepest_alike(models, model) == model)) {
			const struct levels closed = closed_levels(&scratch, models, model);

			if (probes_deep_iops(&own) > 0 || shows_ceiling(&closed))
				model->latency = response_fit(pool, &model->limits, &own, &closed);
		}
		pool_free(&scratch);
	}
}

const struct workload_model *kin_writes_of(const struct workload_models *models,
					   const struct workload_model *reads)
{
	const char *rw = settings_get(&reads->options, "rw", reads->name);
	const struct workload_model *found = NULL;
	struct settings wanted = { 0 };
	struct pool pool = { 0 };
	const char *opposite = words_replace(&pool, rw, "read", "write");

	EACH(option, reads->options)
		settings_set(&pool, &wanted, option->key,
			     words_equal(option->key, "rw") ? opposite : option->value);
	EACH(other, *models)
		if (!found && other != reads && words_end_with(rw, "read") &&
		    settings_equal(&wanted, &other->options) &&
		    (wanted.count || words_equal(other->name, opposite)))
			found = other;
	pool_free(&pool);
	return found;
}
