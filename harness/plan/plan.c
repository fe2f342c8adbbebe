/* Which points a recipe asks for, in which order, and how long they take. */
#include "harness/plan/plan.h"

#include <limits.h>

#include "base/words.h"
#include "formats/json.h"
#include "harness/plan/refresh.h"
#include "model/fit/adaptive.h"

#define FIO_START_S 0.5
#define MOST_STEPS 20000
#define MOST_FIO_JOBS 4000 /* fio's own limit is 4,096 */

/* An enclosure whose stage has not come is taken to hold as many arrays as the chassis. */
static size_t arrays_held(const struct run *run, const struct enclosure *enclosure)
{
	const size_t counted = enclosure->record->arrays.count;

	return counted ? counted : run->enclosures.items[0].record->arrays.count;
}

/* Rising counts, which spill into the next enclosure when one is full; and each whole chain. */
static struct loads chain_loads(const struct run *run)
{
	const struct counts *asked = &run->recipe->sweep.arrays;
	struct loads loads = { 0 };
	struct load load = { 0 };

	EACH(enclosure, run->enclosures) {
		/* After a manual step the chassis may be empty, so no chain can be loaded whole. */
		if (enclosure->spec->stage || enclosure->spec->card)
			break;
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

/* The first two cards together, then the first three, and so on: a test of the profile, not a part
 * of it. */
static void add_card_loads(const struct run *run, struct loads *loads)
{
	struct strings lengths = { 0 };
	struct load load = { 0 };

	EACH(enclosure, run->enclosures) {
		load.enclosures++;
		load.arrays += enclosure->used;
		if (load.enclosures < run->enclosures.count && enclosure[1].spec->position)
			continue;
		strings_addf(run->pool, &lengths, "%u", enclosure->spec->position + 1);
		load.chains = strings_join(run->pool, &lengths, ",");
		if (lengths.count > 1)
			*APPEND(run->pool, *loads) = load;
	}
}

static struct loads all_loads(const struct run *run)
{
	struct loads loads = chain_loads(run);

	EACH(enclosure, run->enclosures)
		if (enclosure->spec->position && !enclosure->spec->card)
			*APPEND(run->pool, loads) =
				(struct load){ enclosure->used, 1, enclosure->spec->position,
					       NULL };
	add_card_loads(run, &loads);
	return loads;
}

static bool choose_arrays(struct run *run, struct error *err)
{
	const struct recipe *recipe = run->recipe;
	const struct counts *asked = &recipe->sweep.arrays;
	/* A DAE is loaded no harder than the chassis was, or the two could not be compared. */
	const size_t most = asked->count ? asked->items[asked->count - 1]
					 : arrays_held(run, run->enclosures.items);
	size_t held = 0;
	size_t used = 0;

	EACH(enclosure, run->enclosures) {
		enclosure->used = (unsigned)MIN_OF(arrays_held(run, enclosure), most);
		held += enclosure->spec->stage || enclosure->spec->card
				? 0
				: arrays_held(run, enclosure);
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

void plan_add_step(struct run *run, const struct workload *workload, const struct load *load,
		   unsigned repeat)
{
	const char *where = "";

	if (load->chains)
		where = "-cards";
	else if (load->position)
		where = pool_printf(run->pool, "-alone%u", load->position);
	else if (load->enclosures > 1)
		where = pool_printf(run->pool, "-chain%u", load->enclosures);
	*APPEND(run->pool, run->steps) = (struct step){
		.id = pool_printf(run->pool, "%s%s-n%u-%s", words_slug(run->pool, workload->name),
				  where, load->arrays,
				  repeat ? pool_printf(run->pool, "r%u", repeat) : "spot"),
		.workload = workload,
		.load = *load,
		.repeat = repeat,
		.stage = run->enclosures.items[load->position].spec->stage,
	};
}

/* Each round has every point, and every other runs backwards, so drift cannot pose as a curve. */
static void add_stage(struct run *run, const struct loads *loads, unsigned stage)
{
	for (unsigned repeat = 1; repeat <= run->recipe->sweep.repeats; repeat++) {
		EACH(workload, run->recipe->workloads) {
			for (size_t i = 0; i < loads->count; i++) {
				const struct load *load =
					&loads->items[repeat % 2 ? i : loads->count - 1 - i];

				if (run->enclosures.items[load->position].spec->stage == stage)
					plan_add_step(run, workload, load, repeat);
			}
		}
	}
}

bool plan_make(struct run *run, struct error *err)
{
	const struct recipe *recipe = run->recipe;

	run->steps = (struct steps){ 0 };
	if (!choose_arrays(run, err))
		return false;

	const struct loads loads = all_loads(run);
	const size_t count = loads.count * recipe->workloads.count * recipe->sweep.repeats;

	if (count > MOST_STEPS)
		return FAIL_AT(err, recipe->path, 0, "asks for %zu points; the limit is %d", count,
			       MOST_STEPS);
	refresh_add_spots(run);
	for (unsigned stage = 0;
	     stage <= run->enclosures.items[run->enclosures.count - 1].spec->stage; stage++)
		add_stage(run, &loads, stage);
	run->results.planned_points = recipe->sweep.precision_percent > 0 ? 0 : (unsigned)count;
	plan_mark_done(run);
	return true;
}

double plan_step_s(const struct run *run)
{
	const struct recipe_sweep *sweep = &run->recipe->sweep;

	return sweep->ramp_s + sweep->runtime_s + FIO_START_S +
	       (sweep->steady_state ? sweep->steady_window_s + FIO_START_S : 0);
}

void plan_mark_done(struct run *run)
{
	json_t *valid = json_object();

	EACH(point, run->results.points)
		if (!point->invalid)
			json_object_set_new_nocheck(valid, point->id, json_null());
	EACH(step, run->steps)
		step->done = json_object_get(valid, step->id);
	json_decref(valid);
}

double plan_left_s(const struct run *run)
{
	double left_s = 0;
	unsigned round = UINT_MAX;

	EACH(step, run->steps) {
		if (step->done)
			continue;
		left_s +=
			plan_step_s(run) + (step->repeat != round ? run->recipe->sweep.idle_s : 0);
		round = step->repeat;
	}
	return left_s;
}

size_t plan_count_done(const struct run *run)
{
	size_t done = 0;

	EACH(step, run->steps)
		done += step->done;
	return done;
}

static bool is_open(const struct run *run, const struct step *step, const struct steps *given_up)
{
	EACH(other, *given_up)
		if (other->workload == step->workload && load_equal(&other->load, &step->load))
			return false;
	return step->stage == run->stage && !step->done;
}

static struct adaptive_choice least_sure(const struct run *run, const struct workload *workload)
{
	struct pool pool = { 0 };
	const struct points points = results_valid_points(&pool, &run->results, workload->name);
	const struct summaries measured = summaries_from(&pool, &points);
	struct loads candidates = { 0 };

	EACH(step, run->steps)
		if (step->workload == workload && step->stage == run->stage && step->repeat == 1 &&
		    !step->load.chains)
			*APPEND(&pool, candidates) = step->load;

	const struct adaptive_choice choice =
		adaptive_choose(&candidates, &measured, run->recipe->sweep.repeats);

	pool_free(&pool);
	return choice;
}

static const struct step *next_adaptive(const struct run *run, const struct steps *given_up)
{
	double most_doubt = run->recipe->sweep.precision_percent / 100;
	const struct step *next = NULL;

	EACH(step, run->steps)
		if ((!step->repeat || (step->load.chains && step->repeat == 1)) &&
		    is_open(run, step, given_up))
			return step;

	EACH(workload, run->recipe->workloads) {
		const struct adaptive_choice choice = least_sure(run, workload);

		EACH(step, run->steps) {
			if (choice.doubt > most_doubt && step->workload == workload &&
			    load_equal(&step->load, &choice.load) && is_open(run, step, given_up)) {
				most_doubt = choice.doubt;
				next = step;
			}
		}
	}
	return next;
}

const struct step *plan_next(const struct run *run, const struct steps *given_up)
{
	if (run->recipe->sweep.precision_percent > 0)
		return next_adaptive(run, given_up);
	EACH(step, run->steps)
		if (is_open(run, step, given_up))
			return step;
	return NULL;
}
