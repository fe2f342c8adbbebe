/* Which points a recipe asks for, in which order, and how long they take. */
#include "harness/plan.h"

#include "base/words.h"
#include "formats/recipe_workload.h"

#define FIO_START_S 0.5
#define MOST_STEPS 20000
#define MOST_FIO_JOBS 4000 /* fio's own limit is 4,096 */

struct loads {
	struct load *items;
	size_t count;
};

/* Rising counts, which spill into the next enclosure when one is full; and each whole chain. */
static struct loads chain_loads(const struct run *run)
{
	const struct counts *asked = &run->recipe->sweep.arrays;
	struct loads loads = { 0 };
	struct load load = { 0 };

	EACH(enclosure, run->enclosures) {
		load.enclosures++;
		for (unsigned i = 1; i <= enclosure->used; i++) {
			load.arrays++;
			if (i == enclosure->used ||
			    (asked->count ? counts_contain(asked, load.arrays)
					  : load.enclosures == 1))
				*APPEND(run->pool, loads) = load;
		}
	}
	return loads;
}

static struct loads all_loads(const struct run *run)
{
	struct loads loads = chain_loads(run);

	EACH(enclosure, run->enclosures)
		if (enclosure->spec->position)
			*APPEND(run->pool, loads) =
				(struct load){ enclosure->used, 1, enclosure->spec->position };
	return loads;
}

static bool choose_arrays(struct run *run, struct error *err)
{
	const struct recipe *recipe = run->recipe;
	const struct counts *asked = &recipe->sweep.arrays;
	/* A DAE is loaded no harder than the chassis was, or the two could not be compared. */
	const size_t most = asked->count ? asked->items[asked->count - 1]
					 : run->enclosures.items[0].arrays.count;
	size_t held = 0;
	size_t used = 0;

	EACH(enclosure, run->enclosures) {
		enclosure->used = (unsigned)MIN_OF(enclosure->arrays.count, most);
		held += enclosure->arrays.count;
		used += enclosure->used;
	}
	if (most > held)
		return FAIL_AT(err, recipe->path, recipe_line(recipe, "[sweep] arrays"),
			       "arrays: goes up to %zu, but the enclosures hold %zu", most, held);
	EACH(workload, recipe->workloads)
		if (used * workload_count(workload, "numjobs") > MOST_FIO_JOBS)
			return FAIL_AT(
				err, recipe->path, workload->options.items[0].line,
				"\"%s\" would run more than fio's limit of %d jobs on %zu arrays",
				workload->name, MOST_FIO_JOBS, used);
	return true;
}

static void add_step(struct run *run, const struct workload *workload, const struct load *load,
		     unsigned repeat)
{
	const char *where = "";

	if (load->position)
		where = pool_printf(run->pool, "-alone%u", load->position);
	else if (load->enclosures > 1)
		where = pool_printf(run->pool, "-chain%u", load->enclosures);
	*APPEND(run->pool, run->steps) = (struct step){
		.id = pool_printf(run->pool, "%s%s-n%u-r%u", words_slug(run->pool, workload->name),
				  where, load->arrays, repeat),
		.workload = workload,
		.load = *load,
		.repeat = repeat,
	};
}

bool plan_make(struct run *run, struct error *err)
{
	const struct recipe *recipe = run->recipe;

	if (!choose_arrays(run, err))
		return false;

	const struct loads loads = all_loads(run);
	const size_t count = loads.count * recipe->workloads.count * recipe->sweep.repeats;

	if (count > MOST_STEPS)
		return FAIL_AT(err, recipe->path, 0, "asks for %zu points; the limit is %d", count,
			       MOST_STEPS);
	/* Each round has every point, and every other runs backwards, so drift cannot pose as a
	 * curve. */
	for (unsigned repeat = 1; repeat <= recipe->sweep.repeats; repeat++)
		EACH(workload, recipe->workloads)
			for (size_t i = 0; i < loads.count; i++)
				add_step(run, workload,
					 &loads.items[repeat % 2 ? i : loads.count - 1 - i],
					 repeat);
	return true;
}

double plan_step_s(const struct run *run)
{
	return run->recipe->sweep.ramp_s + run->recipe->sweep.runtime_s + FIO_START_S;
}

bool plan_step_done(const struct run *run, const struct step *step)
{
	const struct point *point = results_find(&run->results, step->id);

	return point && !point->invalid;
}

double plan_left_s(const struct run *run)
{
	double left_s = 0;
	unsigned round = 0;

	EACH(step, run->steps) {
		if (plan_step_done(run, step))
			continue;
		left_s +=
			plan_step_s(run) + (step->repeat != round ? run->recipe->sweep.idle_s : 0);
		round = step->repeat;
	}
	return left_s;
}
