/* Sorts a table's rows into workloads. */
#include "formats/csv/workloads.h"

#include <string.h>

#include "base/buffer.h"
#include "base/words.h"
#include "formats/csv/options.h"
#include "model/data/workload.h"

/* The rows that share a key. */
struct groups {
	struct csv_namesakes *items;
	size_t count;
	json_t *places;
};

struct sorting {
	const struct csv_table *table;
	const struct workloads *known;
	struct workloads *workloads;
	json_t *names; /* that the file itself uses, and that were made for it */
};

static bool add_to_group(const struct csv_table *table, struct groups *groups, const char *key,
			 struct csv_row *row, struct error *err)
{
	if (!groups->places)
		groups->places = json_owned(table->pool, json_object());
	if (!groups->count || !json_object_get(groups->places, key)) {
		json_object_set_new_nocheck(groups->places, key,
					    json_integer((json_int_t)groups->count));
		(void)APPEND(table->pool, *groups);
	}

	struct csv_namesakes *group =
		&groups->items[json_integer_value(json_object_get(groups->places, key))];

	*APPEND(table->pool, *group) = row;
	return groups->count <= RESULTS_MOST_WORKLOADS ||
	       FAIL_AT(err, table->name, row->line, "over the limit of %u workloads",
		       RESULTS_MOST_WORKLOADS);
}

static const char *key_of(struct pool *pool, const struct settings *options)
{
	struct strings pairs = { 0 };

	EACH(option, *options)
		strings_addf(pool, &pairs, "%s=%s", option->key, option->value);
	strings_sort(&pairs);
	return strings_join(pool, &pairs, "\n");
}

/* As for fio's runs: "randrw70-4k-d32-j1", without what is unknown. */
static const char *full_name(struct pool *pool, const char *name, const struct settings *options)
{
	const char *rw = settings_get(options, "rw", settings_get(options, "description", ""));
	const char *const marks[][2] = { { "rwmixread", "" }, { "bs", "-" },
					 { "bsrange", "-" },  { "iodepth", "-d" },
					 { "numjobs", "-j" }, { WORKLOAD_ALL_JOBS, "-t" } };
	struct buffer full = { .pool = pool };

	buffer_add(&full, name);
	if (*rw && strcasecmp(name, rw) != 0)
		buffer_printf(&full, "-%s", rw);
	for (size_t i = 0; i < COUNT_OF(marks); i++) {
		const char *value = settings_get(options, marks[i][0], WORKLOAD_UNKNOWN);

		if (!words_equal(value, WORKLOAD_UNKNOWN))
			buffer_printf(&full, "%s%s", marks[i][1], value);
	}
	return buffer_text(&full);
}

static bool is_known_alike(const struct sorting *sorting, const char *name,
			   const struct settings *options)
{
	const struct workload *known = workloads_find(sorting->known, name);

	return known && settings_equal(&known->options, options);
}

/* The first name of that stem which is free, or is known with these options. */
static const char *name_apart(const struct sorting *sorting, const char *stem,
			      const struct settings *options)
{
	const char *name = stem;

	for (unsigned n = 2;
	     json_object_get(sorting->names, name) ||
	     (workloads_find(sorting->known, name) && !is_known_alike(sorting, name, options));
	     n++) {
		const json_int_t tried = json_integer_value(json_object_get(sorting->names, stem));

		n = MAX_OF(n, (unsigned)tried + 1);
		json_object_set_new_nocheck(sorting->names, stem, json_integer(n));
		name = pool_printf(sorting->table->pool, "%s-%u", stem, n);
	}
	json_object_set_new_nocheck(sorting->names, name, json_null());
	return name;
}

static struct workload place(const struct sorting *sorting, const struct csv_row *row,
			     bool is_alone)
{
	struct pool *pool = sorting->table->pool;
	struct workload workload = row->workload;
	const struct settings *options = &workload.options;
	const char *name = workload.name = row->point.workload;
	const struct workload *known = workloads_find(sorting->known, name);
	const char *full = full_name(pool, name, options);

	if (is_known_alike(sorting, name, options))
		return *known;
	if (is_alone && known && !(known->options.count && options->count)) {
		strings_add_once(pool, sorting->table->warnings,
				 "a workload's rows join those of its name that were there, though "
				 "only one side gives their size, depth, jobs or mix");
		return options->count ? workload : *known;
	}
	if (is_alone && !known && !is_known_alike(sorting, full, options))
		return workload;
	workload.name = name_apart(sorting, full, options);
	workload.family = workload.family ? workload.family : name;
	workload.aliases = (struct strings){ 0 };
	return workload;
}

static bool sort_namesakes(const struct sorting *sorting, const struct csv_namesakes *rows,
			   struct error *err)
{
	const struct csv_table *table = sorting->table;
	const char *name = rows->items[0]->point.workload;
	const struct workload *known = workloads_find(sorting->known, name);
	struct groups alike = { 0 };
	struct strings made = { 0 };

	if (!csv_options_settle(table, rows, err))
		return false;
	EACH(row, *rows) {
		struct pool scratch = { 0 };
		const bool ok = add_to_group(
			table, &alike, key_of(&scratch, &(*row)->workload.options), *row, err);

		pool_free(&scratch);
		if (!ok)
			return false;
	}
	if (sorting->workloads->count + alike.count > RESULTS_MOST_WORKLOADS)
		return FAIL_AT(err, table->name, rows->items[0]->line,
			       "over the limit of %u workloads", RESULTS_MOST_WORKLOADS);
	EACH(group, alike) {
		const struct workload workload = place(sorting, group->items[0], alike.count == 1);

		*APPEND(table->pool, *sorting->workloads) = workload;
		if (!words_equal(workload.name, name))
			*APPEND(table->pool, made) = workload.name;
		EACH(row, *group)
			(*row)->point.workload = workload.name;
	}
	if (!made.count)
		return true;
	strings_addf(table->pool, table->warnings,
		     "\"%s\" names unlike runs, which stay apart as %s", name,
		     strings_join(table->pool, &made, ", "));
	if (known && known->options.count && !known->family) {
		struct workload *elder = APPEND(table->pool, *sorting->workloads);

		*elder = *known;
		elder->family = name;
	}
	return true;
}

/* Names that differ in letter case alone are one, unless their options differ too. */
static void unify_names(struct pool *pool, const struct csv_rows *rows)
{
	json_t *first = json_owned(pool, json_object());

	EACH(row, *rows) {
		struct pool scratch = { 0 };
		const char *key =
			words_lower(pool_printf(&scratch, "%s\n%s", row->point.workload,
						key_of(&scratch, &row->workload.options)));

		if (!json_object_get(first, key))
			json_object_set_new_nocheck(first, key, json_integer(row - rows->items));
		row->point.workload =
			rows->items[json_integer_value(json_object_get(first, key))].point.workload;
		pool_free(&scratch);
	}
}

bool csv_workloads_sort(const struct csv_table *table, const struct csv_rows *rows,
			const struct workloads *known, struct workloads *workloads,
			struct error *err)
{
	const struct sorting sorting = { table, known, workloads,
					 json_owned(table->pool, json_object()) };
	struct groups namesakes = { 0 };

	unify_names(table->pool, rows);
	EACH(row, *rows) {
		json_object_set_new_nocheck(sorting.names, row->point.workload, json_null());
		if (!add_to_group(table, &namesakes, row->point.workload, row, err))
			return false;
	}
	EACH(group, namesakes)
		if (!sort_namesakes(&sorting, group, err))
			return false;
	return true;
}
