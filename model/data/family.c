/* Families of workloads. */
#include "model/data/family.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"

#define FIO_READ_PERCENT 50

const char *const axis_names[] = { "rwmixread", "bs", "numjobs", "iodepth", NULL };

static double read_percent(const struct workload *workload)
{
	const char *reads = settings_get(&workload->options, "rwmixread", NULL);
	const char *writes = settings_get(&workload->options, "rwmixwrite", NULL);

	if (words_equal(reads, WORKLOAD_UNKNOWN) ||
	    words_equal(settings_get(&workload->options, "rw", NULL), WORKLOAD_UNKNOWN))
		return NAN;
	if (!workload_does(workload, DIRECTION_READ) || !workload_does(workload, DIRECTION_WRITE))
		return workload_does(workload, DIRECTION_READ) ? 100 : 0;
	return reads ? strtod(reads, NULL) : writes ? 100 - strtod(writes, NULL) : FIO_READ_PERCENT;
}

static double only_size(const struct workload *workload)
{
	struct pool pool = { 0 };
	const struct grains sizes = workload_block_sizes(&pool, workload);
	double bytes = sizes.count && workload->options.count ? sizes.items[0].bytes : NAN;

	EACH(size, sizes)
		bytes = size->bytes == bytes && bytes > 0 ? bytes : NAN;
	pool_free(&pool);
	return bytes;
}

struct coordinates family_coordinates(const struct workload *workload)
{
	/* An import may have fewer jobs than arrays. */
	const double jobs = strtod(settings_get(&workload->options, WORKLOAD_ALL_JOBS,
						settings_get(&workload->options, "numjobs", "1")),
				   NULL);

	return (struct coordinates){ { read_percent(workload), only_size(workload),
				       jobs > 0 ? jobs : 1, workload_count(workload, "iodepth") } };
}

const char *family_of_import(struct pool *pool, const struct workload *workload)
{
	const struct settings *options = &workload->options;
	const char *all = settings_get(options, WORKLOAD_ALL_JOBS, NULL);
	const char *axes =
		pool_printf(pool, "%s-%s-d%s-%c%s", settings_get(options, "rwmixread", ""),
			    settings_get(options, "bs", "?"), settings_get(options, "iodepth", "?"),
			    all ? 't' : 'j', all ? all : settings_get(options, "numjobs", "?"));
	const char *at = strstr(workload->name, axes);

	return at ? pool_printf(pool, "%.*s%s", (int)(at - workload->name), workload->name,
				at + strlen(axes))
		  : NULL;
}

static bool has_rest_of(const struct workload *a, const struct workload *b)
{
	EACH(option, b->options) {
		const char *value = settings_get(&a->options, option->key, NULL);

		if (words_equal(option->key, WORKLOAD_ALL_JOBS)
			    ? !value
			    : words_index(axis_names, option->key) < 0 &&
				      !words_equal(value, option->value))
			return false;
	}
	return true;
}

bool family_are_akin(const struct workload *a, const struct workload *b)
{
	return words_equal(a->name, b->name) ||
	       (words_equal(a->family, b->family) && has_rest_of(a, b) && has_rest_of(b, a) &&
		!isnan(read_percent(a) + read_percent(b)) &&
		((a->family && words_equal(settings_get(&a->options, "bs", NULL),
					   settings_get(&b->options, "bs", NULL))) ||
		 !isnan(only_size(a) + only_size(b))));
}

bool coordinates_ask_alike(const struct coordinates *a, const struct coordinates *b)
{
	return !islessgreater(a->at[AXIS_MIX], b->at[AXIS_MIX]) &&
	       !islessgreater(a->at[AXIS_SIZE], b->at[AXIS_SIZE]);
}

bool coordinates_lead(const struct coordinates *a, const struct coordinates *b)
{
	if (coordinates_in_flight(a) != coordinates_in_flight(b))
		return coordinates_in_flight(a) > coordinates_in_flight(b);
	if (a->at[AXIS_JOBS] != b->at[AXIS_JOBS])
		return a->at[AXIS_JOBS] > b->at[AXIS_JOBS];
	return a->at[AXIS_MIX] != b->at[AXIS_MIX] ? a->at[AXIS_MIX] > b->at[AXIS_MIX]
						  : a->at[AXIS_SIZE] < b->at[AXIS_SIZE];
}

const struct workload *family_deepest(const struct workloads *workloads,
				      const struct workload *workload)
{
	const struct workload *deepest = workload;

	if (!workload->family)
		return workload;

	struct coordinates best = family_coordinates(workload);

	EACH(other, *workloads) {
		if (!words_equal(other->family, workload->family))
			continue;

		const struct coordinates place = family_coordinates(other);

		if (coordinates_ask_alike(&place, &best) && coordinates_lead(&place, &best)) {
			deepest = other;
			best = place;
		}
	}
	return deepest;
}

const char *axis_spell(struct pool *pool, enum axis axis, double value)
{
	const int power = axis != AXIS_SIZE || fmod(value, KIB) > 0 ? 0
			  : fmod(value, MIB) > 0		    ? 1
								    : 2;

	return pool_printf(pool, "%.10g%s", ldexp(value, -10 * power),
			   (const char *[]){ "", "k", "m" }[power]);
}

const char *coordinates_describe(struct pool *pool, const struct coordinates *c,
				 const struct coordinates *other)
{
	struct strings parts = { 0 };

	for (enum axis axis = AXIS_MIX; axis < AXES; axis++)
		if (!isnan(c->at[axis]) && c->at[axis] != other->at[axis])
			strings_addf(pool, &parts, "%s=%s", axis_names[axis],
				     axis_spell(pool, axis, c->at[axis]));
	return strings_join(pool, &parts, ", ");
}
