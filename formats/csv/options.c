/* The fio options that the rows of one workload's name stand for. */
#include "formats/csv/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "model/data/family.h"
#include "model/data/fio_value.h"

#define USUAL_MIX_STEP 5
#define NAME_SEPARATORS "-_ ."

static const struct {
	const char *column;
	const char *option;
	enum axis axis;
} axes[CSV_AXES] = {
	[ROLE_READ_PERCENT] = { "read_percent", "rwmixread", AXIS_MIX },
	[ROLE_SIZE] = { "bs", "bs", AXIS_SIZE },
	[ROLE_DEPTH] = { "iodepth", "iodepth", AXIS_DEPTH },
	[ROLE_JOBS] = { "jobs", "numjobs", AXIS_JOBS },
	[ROLE_ALL_JOBS] = { "jobs_in_all", WORKLOAD_ALL_JOBS, AXIS_JOBS },
};

/* fio's words: sequential and random, each for reads, writes and both. */
static const char *const patterns[] = { "read",	     "write",  "rw",	    "randread",
					"randwrite", "randrw", "readwrite", NULL };

struct sighting {
	struct csv_range range;
	struct csv_row *row;
};

static int compare_sightings(const void *a, const void *b)
{
	const double x = ((const struct sighting *)a)->range.likely;
	const double y = ((const struct sighting *)b)->range.likely;

	return (x > y) - (x < y);
}

/* The roundest value that all of some rows could have been run with. */
static double roundest(enum csv_role role, const struct csv_range *range)
{
	const double mean = fmin(fmax(range->likely, range->low), range->high);
	const double tries[][2] = {
		[ROLE_READ_PERCENT] = { USUAL_MIX_STEP * round(mean / USUAL_MIX_STEP),
					round(mean) },
		[ROLE_SIZE] = { exp2(round(log2(mean))),
				FAMILY_SECTOR_BYTES * round(mean / FAMILY_SECTOR_BYTES) },
	};

	for (size_t i = 0; i < COUNT_OF(tries[0]); i++)
		if (tries[role][i] >= range->low && tries[role][i] <= range->high)
			return role == ROLE_SIZE ? ceil(tries[role][i]) : tries[role][i];
	return role == ROLE_SIZE ? ceil(mean) : mean;
}

/* Rows whose ranges overlap get one value: a stated one, if that lies among them. */
static void infer(struct pool *pool, const struct csv_namesakes *rows, enum csv_role role)
{
	struct sighting *seen = pool_alloc(pool, rows->count, sizeof(*seen));
	size_t count = 0;

	EACH(row, *rows) {
		const double stated = (*row)->stated[role];

		seen[count] = (struct sighting){ isnan(stated) ? (*row)->shown[role]
							       : (struct csv_range){ stated, stated,
										     stated },
						 *row };
		count +=
			isfinite(seen[count].range.likely) && !(role == ROLE_SIZE && (*row)->sizes);
	}
	qsort(seen, count, sizeof(*seen), compare_sightings);
	for (size_t first = 0, end = 0; first < count; first = end) {
		struct csv_range shared = seen[first].range;

		for (; end < count && seen[end].range.low <= shared.high; end++) {
			shared.low = fmax(shared.low, seen[end].range.low);
			shared.high = fmin(shared.high, seen[end].range.high);
		}
		shared.likely = seen[(first + end) / 2].range.likely;
		for (size_t i = first; i < end; i++)
			if (isnan(seen[i].row->stated[role]))
				seen[i].row->stated[role] = roundest(role, &shared);
	}
}

static bool has_bare_jobs(const struct csv_row *row)
{
	return row->point.jobs && isnan(row->stated[ROLE_JOBS]) &&
	       isnan(row->stated[ROLE_ALL_JOBS]);
}

static size_t count_job_settings(struct pool *pool, const struct csv_namesakes *rows, bool by_array)
{
	json_t *seen = json_owned(pool, json_object());

	EACH(row, *rows)
		if (has_bare_jobs(*row))
			json_object_set_new(
				seen,
				pool_printf(pool, "%.4g",
					    (double)(*row)->point.jobs /
						    (by_array ? (*row)->point.load.arrays : 1)),
				json_null());
	return json_object_size(seen);
}

/*
 * An export's `jobs` are those on all arrays. In other tables they are too, if they rise in step
 * with the arrays; or else they are fio's numjobs.
 */
static void settle_jobs(const struct csv_table *table, const struct csv_namesakes *rows)
{
	const size_t totals = count_job_settings(table->pool, rows, false);
	const size_t ratios = count_job_settings(table->pool, rows, true);
	const bool is_export = csv_columns_find(&table->columns, "files") >= 0;
	bool is_assumed = false;

	EACH(each, *rows) {
		struct csv_row *row = *each;
		const unsigned arrays = row->point.load.arrays;

		if (has_bare_jobs(row) && is_export && totals < ratios)
			row->stated[ROLE_ALL_JOBS] = row->point.jobs;
		else if (has_bare_jobs(row) && (is_export || ratios < totals))
			row->stated[ROLE_JOBS] = (double)row->point.jobs / arrays;
		else if (has_bare_jobs(row)) {
			row->stated[ROLE_JOBS] = row->point.jobs;
			is_assumed = is_assumed || arrays > 1;
		}
		if (row->stated[ROLE_JOBS] > 0)
			row->stated[ROLE_ALL_JOBS] = NAN;

		const double all =
			fmax(row->stated[ROLE_ALL_JOBS], row->stated[ROLE_JOBS] * arrays);

		if (all > 0 && all <= RESULTS_MOST_POINTS * 100)
			row->point.jobs = (unsigned)lround(all);
	}
	if (is_assumed)
		strings_add_once(table->pool, table->warnings,
				 "\"jobs\" is taken as the jobs on each array; call the column "
				 "numjobs if that is so, or else jobs_in_all");
}

static bool is_blank(const struct csv_row *row, enum csv_role role)
{
	if (role == ROLE_JOBS || role == ROLE_ALL_JOBS)
		return isnan(row->stated[ROLE_JOBS]) && isnan(row->stated[ROLE_ALL_JOBS]);
	return isnan(row->stated[role]) && !(role == ROLE_SIZE && row->sizes);
}

/* People fill in a setting on a workload's first row alone. That is clear if it has just one. */
static bool fill_blanks(const struct csv_table *table, const struct csv_namesakes *rows,
			enum csv_role role, struct error *err)
{
	const struct csv_row *first = NULL;
	bool are_several = false;
	bool is_filled = false;

	EACH(row, *rows) {
		if (isnan((*row)->stated[role]))
			continue;
		first = first ? first : *row;
		are_several = are_several || first->stated[role] != (*row)->stated[role];
	}
	EACH(row, *rows) {
		if (!first || !is_blank(*row, role))
			continue;
		if (are_several && !(*row)->point.invalid)
			return FAIL_AT(err, table->name, (*row)->line,
				       "%s is missing, and the other rows of \"%s\" differ in it",
				       axes[role].column, (*row)->point.workload);
		(*row)->stated[role] = first->stated[role];
		is_filled = is_filled || !(*row)->point.invalid;
	}
	if (is_filled)
		strings_add_once(
			table->pool, table->warnings,
			pool_printf(table->pool,
				    "rows without %s take that of their workload's other rows",
				    axes[role].column));
	return true;
}

/* Of a pattern that has one direction: 100 or 0. Else NaN. */
static double percent_of(const char *pattern)
{
	const int index = words_index(patterns, pattern);

	return index < 0 || index % 3 == 2 || words_equal(patterns[index], "readwrite")
		       ? NAN
		       : 100.0 * (index % 3 == 0);
}

/* The first of a name's words that is one of fio's, or "". `rest` gets the others. */
static const char *pattern_in(struct pool *pool, const char *name, const char **rest)
{
	const struct strings words = strings_split(pool, name, NAME_SEPARATORS);
	struct strings others = { 0 };
	const char *pattern = "";

	EACH(word, words) {
		if (!*pattern && words_index(patterns, *word) >= 0)
			pattern = *word;
		else
			*APPEND(pool, others) = *word;
	}
	*rest = *pattern ? strings_join(pool, &others, "-") : name;
	return pattern;
}

static bool is_sequential(const struct csv_table *table, const struct csv_row *row)
{
	const char *word = row->pattern ? row->pattern : row->point.workload;

	if (strcasestr(word, "rand"))
		return false;
	if (strcasestr(word, "seq") ||
	    words_index(patterns,
			pool_strndup(table->pool, word, strcspn(word, NAME_SEPARATORS))) >= 0)
		return true;
	if (row->stated[ROLE_READ_PERCENT] < 100)
		strings_add_once(
			table->pool, table->warnings,
			"writes are taken as random, since neither the workload's name nor "
			"a column \"rw\" says \"rand\" or \"seq\"");
	return false;
}

static bool set_option(const struct csv_table *table, struct csv_row *row, const char *key,
		       const char *value, struct error *err)
{
	const char *given = settings_get(&row->workload.options, key, value);

	settings_set(table->pool, &row->workload.options, key, given);
	return words_equal(given, value) ||
	       FAIL_AT(err, table->name, row->line,
		       CSV_OPTIONS ".%s is %s, but another column says %s", key, given, value);
}

/* The mixes of one name all get fio's word for a mix, 0% and 100% too, so that they are a family.
 */
static bool set_pattern(const struct csv_table *table, struct csv_row *row, bool mixes_differ,
			struct error *err)
{
	const char *word = row->pattern ? row->pattern : row->point.workload;
	const int index = words_index(patterns, word);
	const double percent = row->stated[ROLE_READ_PERCENT];

	if (!isnan(percent_of(word)) && !isnan(percent) && percent != percent_of(word))
		return FAIL_AT(err, table->name, row->line,
			       "\"%s\" has %g%% reads by its name, and %g%% by the row's figures",
			       word, percent_of(word), percent);
	if (isnan(percent) || !isnan(percent_of(word))) {
		if (row->pattern && index < 0)
			settings_set(table->pool, &row->workload.options, "description", word);
		return index < 0 || set_option(table, row, "rw", patterns[index], err);
	}

	const bool is_mix = mixes_differ || index >= 0 || (percent > 0 && percent < 100);
	const size_t direction = is_mix ? 2 : percent == 0;

	return set_option(table, row, "rw",
			  patterns[direction + (is_sequential(table, row) ? 0 : 3)], err) &&
	       (!is_mix || set_option(table, row, "rwmixread",
				      axis_spell(table->pool, AXIS_MIX, percent), err));
}

static bool set_axes(const struct csv_table *table, struct csv_row *row, struct error *err)
{
	const struct coordinates given = family_coordinates(&row->workload);

	for (enum csv_role role = ROLE_SIZE; role < CSV_AXES; role++) {
		const double value = row->stated[role];

		if (isnan(value) || (settings_find(&row->workload.options, axes[role].option) &&
				     given.at[axes[role].axis] == value))
			continue;
		/* The spelling is that of runs imported from fio, so that the two can be one. */
		if (!set_option(table, row, axes[role].option,
				role == ROLE_JOBS && value != floor(value)
					? pool_printf(table->pool, "%.4g", value)
				: role == ROLE_SIZE ? fio_value_spell(table->pool, value)
						    : pool_printf(table->pool, "%.0f", value),
				err))
			return false;
	}
	return !row->sizes ||
	       set_option(table, row, strchr(row->sizes, '-') ? "bsrange" : "bs", row->sizes, err);
}

/* An export has all of a workload's options, so what they lack is fio's default. */
static bool is_exported(const struct csv_row *row)
{
	return row->workload.options.count &&
	       (row->point.id || settings_find(&row->workload.options, "rw"));
}

static bool check_exported(const struct csv_table *table, struct csv_row *row, struct error *err)
{
	const double percent = family_coordinates(&row->workload).at[AXIS_MIX];

	if (islessgreater(percent, row->stated[ROLE_READ_PERCENT]))
		return FAIL_AT(err, table->name, row->line,
			       "read_percent is %g, but the options make it %g",
			       row->stated[ROLE_READ_PERCENT], percent);
	return (!row->pattern || set_option(table, row, "rw", row->pattern, err)) &&
	       set_axes(table, row, err);
}

static bool describe(const struct csv_table *table, struct csv_row *row, bool mixes_differ,
		     struct error *err)
{
	struct settings *options = &row->workload.options;
	bool is_described = options->count || row->pattern || row->sizes;

	for (enum csv_role role = 0; role < CSV_AXES; role++)
		is_described = is_described || !isnan(row->stated[role]);
	if (!is_described)
		return true;

	const char *rest;
	const char *named = pattern_in(table->pool, row->point.workload, &rest);

	if (!row->pattern && isnan(row->stated[ROLE_READ_PERCENT]))
		row->stated[ROLE_READ_PERCENT] = percent_of(named);
	if (!set_pattern(table, row, mixes_differ, err) || !set_axes(table, row, err))
		return false;
	if (!settings_find(options, "bs") && !settings_find(options, "bsrange") &&
	    !settings_find(options, "bssplit"))
		settings_set(table->pool, options, "bs", WORKLOAD_UNKNOWN);
	/* Workloads with like options are a family. Two names may differ in what no column shows.
	 */
	if (*rest && !settings_find(options, "name"))
		settings_set(table->pool, options, "name", rest);
	return true;
}

bool csv_options_settle(const struct csv_table *table, const struct csv_namesakes *rows,
			struct error *err)
{
	const int mix = csv_columns_find(&table->columns, axes[ROLE_READ_PERCENT].column);
	const bool is_fios_mix =
		mix >= 0 && strcasestr(table->columns.items[mix].heading, "rwmixread");
	struct csv_namesakes open = { 0 };
	bool mixes_differ = false;

	EACH(row, *rows) {
		/* fio ignores its rwmixread where the pattern has one direction. */
		if (is_fios_mix &&
		    !isnan(percent_of((*row)->pattern ? (*row)->pattern : (*row)->point.workload)))
			(*row)->stated[ROLE_READ_PERCENT] = NAN;
		if (!is_exported(*row))
			*APPEND(table->pool, open) = *row;
		else if (!check_exported(table, *row, err))
			return false;
	}
	infer(table->pool, &open, ROLE_READ_PERCENT);
	infer(table->pool, &open, ROLE_SIZE);
	settle_jobs(table, &open);
	EACH(row, open)
		if ((*row)->pattern && isnan((*row)->stated[ROLE_READ_PERCENT]))
			(*row)->stated[ROLE_READ_PERCENT] = percent_of((*row)->pattern);
	for (enum csv_role role = 0; role < CSV_AXES; role++)
		if (!fill_blanks(table, &open, role, err))
			return false;
	EACH(row, open)
		mixes_differ =
			mixes_differ || islessgreater((*row)->stated[ROLE_READ_PERCENT],
						      open.items[0]->stated[ROLE_READ_PERCENT]);
	EACH(row, open)
		if (!describe(table, *row, mixes_differ, err))
			return false;
	return true;
}
