/* Fits a profile to results. */
#include "model/fit/profile.h"

#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "base/units.h"
#include "base/words.h"
#include "model/fit/kin.h"

void profile_complete(struct pool *pool, struct profile *profile)
{
	EACH(model, profile->workloads) {
		const struct workload workload = workload_model_source(model);

		if (profile->rig.storage == STORAGE_IMPORTED && !model->family_name)
			model->family_name = family_of_import(pool, &workload);
		workload_model_complete(pool, &profile->rig, model);
	}
	kin_note(&profile->workloads);
}

static int compare_loads(const void *a, const void *b)
{
	const struct point *x = *(const struct point *const *)a;
	const struct point *y = *(const struct point *const *)b;
	const int by_name = strcmp(x->workload, y->workload);

	return by_name ? by_name : load_compare(&x->load, &y->load);
}

static bool check_size(struct pool *pool, const struct points *points, struct error *err)
{
	const struct point **sorted = pool_alloc(pool, points->count, sizeof(void *));
	size_t count = 0;
	size_t loads = 1;

	EACH(point, *points)
		if (!point->invalid)
			sorted[count++] = point;
	qsort((void *)sorted, count, sizeof(void *), compare_loads);
	for (size_t i = 1; i < count; i++) {
		loads = words_equal(sorted[i]->workload, sorted[i - 1]->workload)
				? loads + (compare_loads(&sorted[i], &sorted[i - 1]) != 0)
				: 1;
		if (loads > PROFILE_MOST_LOADS)
			return FAIL_INPUT(
				err,
				"\"%s\" is over the limit of %s different loads for a fit; "
				"leave out some counts of arrays",
				sorted[i]->workload, units_whole(pool, PROFILE_MOST_LOADS));
	}
	return true;
}

bool profile_fit(struct pool *pool, const struct results *results, enum model_family family,
		 struct profile *profile, struct error *err)
{
	struct strings *caveats = &profile->rig.caveats;
	size_t valid = 0;

	if (!check_size(pool, &results->points, err))
		return false;
	*profile = (struct profile){ .measured = results->started,
				     .results_id = results->id,
				     .rig = results->rig };
	*caveats = (struct strings){ 0 };
	EACH(caveat, results->rig.caveats)
		strings_add(pool, caveats, *caveat);
	EACH(point, results->points)
		valid += !point->invalid;
	EACH(point, results->points)
		if (point->jobs && point->seconds > 0 && point->cpu_cores > 0)
			strings_add_once(pool, caveats,
					 "CPU use from fio's output is that of its jobs, without "
					 "RAID threads or interrupts on other cores");
	if (valid < results->points.count)
		strings_addf(pool, caveats, "%s left out of the fit",
			     words_count(pool, results->points.count - valid, "invalid point"));
	if (valid < results->planned_points)
		strings_addf(pool, caveats,
			     "only %zu of %u planned points have a valid measurement", valid,
			     results->planned_points);
	EACH(workload, results->workloads) {
		const struct loan loan = kin_first_loan(pool, results, workload);
		struct workload_model model;

		if (workload_model_fit(pool, results, workload, &loan, family, &model)) {
			*APPEND(pool, profile->workloads) = model;
		} else {
			strings_addf(pool, caveats,
				     "\"%s\" is left out: it has no valid point in the chassis",
				     workload->name);
		}
	}
	kin_note(&profile->workloads);
	kin_refit(pool, results, family, &profile->workloads);
	kin_fit_latency(pool, &results->latency_probes, &profile->workloads);
	return profile->workloads.count ||
	       FAIL_INPUT(err, "nothing to fit: there is no valid point in the chassis");
}

struct profile *profile_copy(struct pool *pool, const struct profile *profile)
{
	struct profile *copy = pool_alloc(pool, 1, sizeof(*copy));

	*copy = *profile;
	COPY_LIST(pool, copy->rig.caveats);
	COPY_LIST(pool, copy->workloads);
	EACH(model, copy->workloads) {
		COPY_LIST(pool, model->limits.resources);
		COPY_LIST(pool, model->caveats);
		COPY_LIST(pool, model->assumptions);
	}
	return copy;
}

/* Imported runs are a family only by chance, so none of them stands for the rest unasked. */
static const struct workload_model *only_one(const struct profile *profile)
{
	const struct workload_model *first = profile->workloads.items;

	EACH(model, profile->workloads)
		if (model != first &&
		    !(model->kin == first->kin && model->family_name && model->can_probe))
			return NULL;
	return kin_lead(&profile->workloads, first);
}

bool profile_workload(struct pool *pool, const struct profile *profile, const char *name,
		      const struct workload_model **model, struct error *err)
{
	struct strings names = { 0 };

	*model = name ? profile_find(profile, name) : only_one(profile);
	if (*model)
		return true;
	EACH(candidate, profile->workloads)
		if (candidate->family_name)
			strings_add_once(pool, &names, candidate->family_name);
	EACH(candidate, profile->workloads)
		strings_add(pool, &names, candidate->name);
	if (!name)
		return FAIL_INPUT(err, "name one of its workloads with --workload: %s",
				  strings_join(pool, &names, ", "));
	return FAIL_INPUT(err, "no workload \"%s\"; %s", name, suggest_word(pool, name, &names));
}

const struct workload_model *profile_find(const struct profile *profile, const char *name)
{
	EACH(model, profile->workloads)
		if (words_equal(model->name, name))
			return model;
	EACH(model, profile->workloads)
		if (workload_model_is(model, name))
			return model;
	EACH(model, profile->workloads)
		if (model->family_name && words_equal(model->family_name, name))
			return kin_lead(&profile->workloads, model);
	return NULL;
}
