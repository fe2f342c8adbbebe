/* What may change in a recipe between a run and its resumption. */
#include "harness/state/amend.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/os/file.h"
#include "base/words.h"
#include "formats/results_file.h"

/* What the stored results depend on. */
struct use {
	struct strings sections; /* such as "[workload w]" */
	bool *enclosures;
	bool has_points;
	bool has_random_writes;
	bool is_prepared;
};

static bool is_prepared(const struct enclosure_record *record)
{
	EACH(array, record->arrays)
		if (array->uuid || array->purged_bytes || array->filled_passes > 0 ||
		    array->aged_by || array->state == ARRAY_PRECONDITIONED)
			return true;
	return false;
}

static struct use use_of(struct pool *pool, const struct results *stored, const char *directory)
{
	struct use use = { .enclosures =
				   pool_alloc(pool, stored->enclosures.count + 1, sizeof(bool)) };
	struct strings measured = { 0 };

	EACH(point, stored->points) {
		if (point->invalid)
			continue;
		strings_add_once(pool, &measured, point->workload);
		for (size_t i = point->load.position;
		     i < MIN_OF(point->load.position + point->load.enclosures,
				stored->enclosures.count);
		     i++)
			use.enclosures[i] = true;
	}
	use.has_points = measured.count;
	EACH(workload, stored->workloads) {
		if (strings_contain(&measured, workload->name)) {
			strings_addf(pool, &use.sections, "[workload %s]",
				     workload->family ? workload->family : workload->name);
			use.has_random_writes =
				use.has_random_writes || workload_writes_randomly(workload);
		}
	}
	EACH(record, stored->enclosures) {
		bool *used = &use.enclosures[record - stored->enclosures.items];

		/* Scratch files are made anew at each start, but those of a killed run must be
		 * found. */
		if (record->storage == STORAGE_FILES) {
			*used = *used || file_exists(results_scratch_directory(pool, directory,
									       stored, record));
		} else if (is_prepared(record)) {
			*used = true;
			use.is_prepared = true;
		}
		if (*used)
			strings_addf(pool, &use.sections, "[enclosure %s]", record->name);
	}
	return use;
}

static bool is_used(struct pool *pool, const struct use *use, const char *key)
{
	static const char *const of_preparation[] = { "[array] level",	 "[array] disks",
						      "[array] chunk",	 "[array] bitmap",
						      "[prepare] purge", NULL };
	const char *end = strrchr(key, ']');

	if (end && (words_start_with(key, "[workload ") || words_start_with(key, "[enclosure ")))
		return strings_contain(&use->sections,
				       pool_strndup(pool, key, (size_t)(end - key) + 1));
	if (words_equal(key, "[prepare] workload_precondition"))
		return use->has_random_writes;
	return use->has_points || (use->is_prepared && words_index(of_preparation, key) >= 0);
}

bool amend_check(struct pool *pool, const struct recipe *recipe, const struct results *stored,
		 const char *directory, struct error *err)
{
	const struct use use = use_of(pool, stored, directory);
	struct strings changes = { 0 };

	EACH(old, stored->recipe) {
		const char *value = settings_get(&recipe->fixed, old->key, NULL);

		if (!words_equal(value, old->value) && is_used(pool, &use, old->key))
			strings_addf(pool, &changes, "%s was %s, and is now %s", old->key,
				     old->value, value ? value : "absent");
	}
	/* A default that the stored run lacks is one that a later release brought. */
	EACH(new, recipe->fixed)
		if (!settings_find(&stored->recipe, new->key) && is_used(pool, &use, new->key) &&
		    (words_start_with(new->key, "[workload ") || recipe_line(recipe, new->key)))
			strings_addf(pool, &changes, "%s = %s is new", new->key, new->value);
	for (size_t i = 0; !changes.count && i < stored->enclosures.count; i++)
		if (use.enclosures[i] && (i >= recipe->enclosures.count ||
					  !words_equal(recipe->enclosures.items[i].name,
						       stored->enclosures.items[i].name)))
			strings_addf(pool, &changes, "other enclosures come before \"%s\"",
				     stored->enclosures.items[i].name);
	return !changes.count ||
	       FAIL_AT(err, recipe->path, 0,
		       "differs from the recipe that %s was %s with:\n  %s\nUndo that, or choose "
		       "another folder with -o%s",
		       directory, use.has_points ? "measured" : "prepared",
		       strings_join(pool, &changes, "\n  "),
		       use.has_points ? ""
				      : pool_printf(pool,
						    ". \"rigfit clean %s\" gives up its arrays and "
						    "scratch files",
						    directory));
}

/* Files without `filled_passes` have only the state, which stood for all the passes asked for. */
static void count_passes(struct results *results)
{
	const double asked =
		strtod(settings_get(&results->recipe, "[prepare] precondition", "0"), NULL);

	EACH(record, results->enclosures)
		EACH(array, record->arrays)
			if (isnan(array->filled_passes))
				array->filled_passes =
					array->state == ARRAY_PRECONDITIONED ? asked : 0;
}

static void forget_changed_workloads(const struct recipe *recipe, struct results *results)
{
	size_t kept = 0;

	EACH(record, results->enclosures) {
		EACH(array, record->arrays) {
			const struct workload *before =
				workloads_find(&results->workloads, array->aged_by);
			const struct workload *now =
				workloads_find(&recipe->workloads, array->aged_by);

			if (!before || !now || !settings_equal(&before->options, &now->options))
				array->aged_passes = 0;
		}
	}
	/* These are all invalid, and their folders stay. */
	EACH(point, results->points)
		if (!point->invalid || workloads_find(&recipe->workloads, point->workload))
			results->points.items[kept++] = *point;
	results->points.count = kept;
}

void amend_results(struct pool *pool, const struct recipe *recipe, struct results *results,
		   const char *directory)
{
	const struct use use = use_of(pool, results, directory);
	const struct enclosure_record *stored = results->enclosures.items;
	const size_t count = results->enclosures.count;

	count_passes(results);
	forget_changed_workloads(recipe, results);
	results->enclosures.items = NULL;
	results->enclosures.count = 0;
	for (size_t i = 0; i < recipe->enclosures.count; i++) {
		const struct recipe_enclosure *spec = &recipe->enclosures.items[i];

		*APPEND(pool, results->enclosures) =
			i < count && use.enclosures[i]
				? stored[i]
				: (struct enclosure_record){ .name = spec->name,
							     .position = spec->position,
							     .storage = spec->storage };
	}
	/* Whatever still holds is said again. */
	if (!use.has_points)
		results->rig.caveats.count = 0;
	results->recipe = recipe->fixed;
	results->workloads = recipe->workloads;
}
