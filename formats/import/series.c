/* Runs with the same jobs in all are one workload. */
#include "formats/import/series.h"

#include <string.h>

#include "base/words.h"
#include "formats/fio_import/fio_runs.h"
#include "formats/json.h"
#include "model/data/workload.h"

struct member {
	const struct point *point; /* one of its own */
	bool has_several_loads;
	bool is_unfit;
	const char *stem; /* its name before the jobs */
	const char *tail; /* and after them */
	size_t home;	  /* the workload that it joins, or its own place */
};

static size_t place_in(const json_t *places, const char *key)
{
	return (size_t)json_integer_value(json_object_get(places, key));
}

static void split_name(struct pool *pool, const struct workload *workload, struct member *member)
{
	const char *all = settings_get(&workload->options, WORKLOAD_ALL_JOBS, NULL);
	const char *mark =
		pool_printf(pool, "-%c%s", all ? 't' : 'j',
			    all ? all : settings_get(&workload->options, "numjobs", "?"));
	const char *last = NULL;

	for (const char *at = workload->name; (at = strstr(at, mark)); at++)
		last = at[strlen(mark)] == '\0' || at[strlen(mark)] == '-' ? at : last;
	member->is_unfit =
		member->is_unfit || !last || !member->point || (member->has_several_loads && !all);
	member->stem =
		last ? pool_strndup(pool, workload->name, (size_t)(last - workload->name)) : "";
	member->tail = last ? last + strlen(mark) : "";
}

static struct member *survey(struct pool *pool, const struct results *results, json_t *places)
{
	struct member *members = pool_alloc(pool, results->workloads.count, sizeof(*members));

	EACH(workload, results->workloads)
		json_object_set_new_nocheck(places, workload->name,
					    json_integer(workload - results->workloads.items));
	EACH(point, results->points) {
		struct member *member = &members[place_in(places, point->workload)];

		member->has_several_loads =
			member->has_several_loads ||
			(member->point && member->point->load.arrays != point->load.arrays);
		member->is_unfit =
			member->is_unfit || !point->jobs || point->files != point->load.arrays;
		member->point = point;
	}
	for (size_t i = 0; i < results->workloads.count; i++) {
		members[i].home = i;
		split_name(pool, &results->workloads.items[i], &members[i]);
	}
	return members;
}

static void make_home(struct pool *pool, struct workload *home, const struct member *member,
		      json_t *places, struct strings *notes)
{
	const char *name =
		pool_printf(pool, "%s-t%u%s", member->stem, member->point->jobs, member->tail);
	struct settings options = { 0 };

	if (settings_find(&home->options, WORKLOAD_ALL_JOBS))
		return;
	if (json_object_get(places, name))
		name = pool_printf(pool, "%s-%s", name, fio_runs_manner(pool, &home->options));
	json_object_set_new_nocheck(places, name, json_null());
	EACH(option, home->options)
		if (!words_equal(option->key, "numjobs"))
			*APPEND(pool, options) = *option;
	settings_set(pool, &options, WORKLOAD_ALL_JOBS,
		     pool_printf(pool, "%u", member->point->jobs));
	strings_add(pool, &home->aliases, home->name);
	strings_addf(pool, notes,
		     "runs with %s in all, over different numbers of files, are one workload: %s",
		     words_count(pool, member->point->jobs, "job"), name);
	home->name = name;
	home->options = options;
}

void series_count_repeats(struct pool *pool, struct results *results)
{
	json_t *counts = json_owned(pool, json_object());

	EACH(point, results->points) {
		const char *key = pool_printf(pool, "%s %s", load_describe(pool, &point->load),
					      point->workload);

		point->repeat = (unsigned)place_in(counts, key) + 1;
		json_object_set_new_nocheck(counts, key, json_integer(point->repeat));
	}
}

void series_join(struct pool *pool, struct results *results, struct strings *notes)
{
	json_t *places = json_owned(pool, json_object());
	json_t *homes = json_owned(pool, json_object());
	struct member *members = survey(pool, results, places);
	struct workload *workloads = results->workloads.items;
	size_t kept = 0;

	for (size_t i = 0; i < results->workloads.count; i++) {
		if (members[i].is_unfit)
			continue;

		const char *key =
			pool_printf(pool, "%u %s %s %s", members[i].point->jobs,
				    settings_get(&workloads[i].options, WORKLOAD_ON, ""),
				    fio_runs_manner(pool, &workloads[i].options), members[i].stem);

		if (!json_object_get(homes, key)) {
			json_object_set_new_nocheck(homes, key, json_integer((json_int_t)i));
			continue;
		}
		members[i].home = place_in(homes, key);

		struct workload *home = &workloads[members[i].home];

		make_home(pool, home, &members[members[i].home], places, notes);
		strings_add_once(pool, &home->aliases, workloads[i].name);
	}
	EACH(point, results->points)
		point->workload = workloads[members[place_in(places, point->workload)].home].name;
	for (size_t i = 0; i < results->workloads.count; i++)
		if (members[i].home == i)
			workloads[kept++] = workloads[i];
	if (kept < results->workloads.count)
		series_count_repeats(pool, results);
	results->workloads.count = kept;
}
