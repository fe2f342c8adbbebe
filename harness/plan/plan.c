/* Which points a recipe asks for, in which order, and how long they take. */
#include "harness/plan/plan.h"

#include <limits.h>

#include "base/words.h"
#include "formats/json.h"
#include "harness/plan/spots.h"
#include "model/fit/adaptive.h"

#define MOST_STEPS 20000
#define MOST_FIO_JOBS 4000 /* fio's own limit is 4,096 */

/* An enclosure whose stage has not come is taken to hold as many arrays as the chassis. */
static size_t arrays_held(const struct results *results, size_t enclosure)
{
	const size_t counted = results->enclosures.items[enclosure].arrays.count;

	return counted ? counted : results->enclosures.items[0].arrays.count;
}

static unsigned used_in(const struct plan *plan, const struct recipe_enclosure *enclosure)
{
	return plan->used.items[enclosure - plan->recipe->enclosures.items];
}

/* Rising counts, which spill into the next enclosure when one is full; and each whole chain. */
static struct loads chain_loads(const struct plan *plan)
{
	const struct counts *asked = &plan->recipe->sweep.arrays;
	struct loads loads = { 0 };
	struct load load = { 0 };

	EACH(enclosure, plan->recipe->enclosures) {
		/* After a manual step the chassis may be empty, so no chain can be loaded whole. */
		if (enclosure->stage || enclosure->card)
			break;
		load.enclosures++;
		for (unsigned i = 1; i <= used_in(plan, enclosure); i++) {
			load.arrays++;
			if (i == used_in(plan, enclosure) ||
			    (asked->count ? counts_contain(asked, load.arrays)
					  : load.enclosures == 1))
				*APPEND(plan->pool, loads) = load;
		}
	}
	return loads;
}

/* The first two cards together, then the first three, and so on: a test of the profile, not a part
 * of it. */
static void add_card_loads(const struct plan *plan, struct loads *loads)
{
	struct strings lengths = { 0 };
	struct load load = { 0 };

	EACH(enclosure, plan->recipe->enclosures) {
		load.enclosures++;
		load.arrays += used_in(plan, enclosure);
		if (load.enclosures < plan->recipe->enclosures.count && enclosure[1].position)
			continue;
		strings_addf(plan->pool, &lengths, "%u", enclosure->position + 1);
		load.chains = strings_join(plan->pool, &lengths, ",");
		if (lengths.count > 1)
			*APPEND(plan->pool, *loads) = load;
	}
}

static struct loads all_loads(const struct plan *plan)
{
	struct loads loads = chain_loads(plan);

	EACH(enclosure, plan->recipe->enclosures)
		if (enclosure->position && !enclosure->card)
			*APPEND(plan->pool, loads) = (struct load){ used_in(plan, enclosure), 1,
								    enclosure->position, NULL };
	add_card_loads(plan, &loads);
	return loads;
}

static bool choose_arrays(struct plan *plan, const struct results *results, struct error *err)
{
	const struct recipe *recipe = plan->recipe;
	const struct counts *asked = &recipe->sweep.arrays;
	/* A DAE is loaded no harder than the chassis was, or the two could not be compared. */
	const size_t most = asked->count ? asked->items[asked->count - 1] : arrays_held(results, 0);
	size_t held = 0;
	size_t used = 0;

	plan->used = (struct counts){ 0 };
	EACH(enclosure, recipe->enclosures) {
		const size_t here = arrays_held(results, plan->used.count);

		*APPEND(plan->pool, plan->used) = (unsigned)MIN_OF(here, most);
		held += enclosure->stage || enclosure->card ? 0 : here;
		used += MIN_OF(here, most);
	}
	if (most > held || !plan->used.items)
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

const struct role *plan_role(const struct plan *plan, const struct workload *workload)
{
	return &plan->roles[workload - plan->recipe->workloads.items];
}

/* 1, 2, 3, 4, 6, 8, 11, 15, ... */
static bool is_spaced(unsigned arrays)
{
	unsigned count = 1;

	while (count < arrays)
		count += (count + 2) / 3;
	return count == arrays;
}

/* The loads start with those in the chassis. */
static bool is_in_reach(const struct loads *loads, const struct load *load, enum reach reach)
{
	const bool is_fullest = load_is_chassis(load) && (load + 1 == loads->items + loads->count ||
							  !load_is_chassis(load + 1));

	if (reach == REACH_SPACED)
		return !load_is_chassis(load) || is_fullest || is_spaced(load->arrays);
	return reach == REACH_ALL || load == loads->items || (reach == REACH_ENDS && is_fullest);
}

static void add_step(struct plan *plan, const struct workload *workload, const struct load *load,
		     unsigned repeat)
{
	const char *where = "";

	if (load->chains)
		where = "-cards";
	else if (load->position)
		where = pool_printf(plan->pool, "-alone%u", load->position);
	else if (load->enclosures > 1)
		where = pool_printf(plan->pool, "-chain%u", load->enclosures);
	*APPEND(plan->pool, plan->steps) = (struct step){
		.id = pool_printf(plan->pool, "%s%s-n%u-%s", words_slug(plan->pool, workload->name),
				  where, load->arrays,
				  repeat ? pool_printf(plan->pool, "r%u", repeat) : "spot"),
		.workload = workload,
		.load = *load,
		.repeat = repeat,
		.turn = plan_role(plan, workload)->turn,
		.stage = plan->recipe->enclosures.items[load->position].stage,
	};
}

/* Each round has every point, and every other runs backwards, so drift cannot pose as a curve. */
static void add_turn(struct plan *plan, const struct loads *loads, unsigned stage, unsigned turn)
{
	for (unsigned repeat = 1; repeat <= plan->recipe->sweep.repeats; repeat++) {
		EACH(workload, plan->recipe->workloads) {
			if (plan_role(plan, workload)->turn != turn)
				continue;
			for (size_t i = 0; i < loads->count; i++) {
				const struct load *load =
					&loads->items[repeat % 2 ? i : loads->count - 1 - i];

				if (plan->recipe->enclosures.items[load->position].stage == stage &&
				    is_in_reach(loads, load, plan_role(plan, workload)->reach))
					add_step(plan, workload, load, repeat);
			}
		}
	}
}

bool plan_make(struct plan *plan, const struct results *results, struct error *err)
{
	const struct recipe *recipe = plan->recipe;

	plan->steps = (struct steps){ 0 };
	plan->roles = plan->roles ? plan->roles : roles_choose(plan->pool, recipe);
	if (!choose_arrays(plan, results, err))
		return false;

	const struct loads loads = all_loads(plan);
	size_t count = 0;

	plan->whole_product = loads.count * recipe->workloads.count * recipe->sweep.repeats;
	EACH(workload, recipe->workloads)
		EACH(load, loads)
			count += is_in_reach(&loads, load, plan_role(plan, workload)->reach)
					 ? recipe->sweep.repeats
					 : 0;
	if (count > MOST_STEPS)
		return FAIL_AT(err, recipe->path, 0, "asks for %zu points; the limit is %d", count,
			       MOST_STEPS);
	EACH(workload, recipe->workloads) {
		const struct loads spots = spots_choose(plan->pool, results, workload->name);

		EACH(load, spots)
			add_step(plan, workload, load, 0);
	}
	for (unsigned stage = 0;
	     stage <= plan->recipe->enclosures.items[plan->recipe->enclosures.count - 1].stage;
	     stage++)
		for (unsigned turn = 0; turn <= recipe->workloads.count; turn++)
			if (!turn || plan->roles[turn - 1].turn == turn)
				add_turn(plan, &loads, stage, turn);
	plan_match(plan, results);
	return true;
}

unsigned plan_whole_points(const struct plan *plan)
{
	unsigned count = 0;

	EACH(step, plan->steps)
		count += step->repeat != 0;
	return plan->recipe->sweep.precision_percent > 0 ? 0 : count;
}

double plan_step_s(const struct recipe *recipe)
{
	const struct recipe_sweep *sweep = &recipe->sweep;

	return sweep->ramp_s + sweep->runtime_s + PLAN_FIO_START_S +
	       (sweep->steady_state ? sweep->steady_window_s + PLAN_FIO_START_S : 0);
}

void plan_match(struct plan *plan, const struct results *results)
{
	json_t *valid = json_object();

	EACH(point, results->points)
		if (!point->invalid)
			json_object_set_new_nocheck(valid, point->id, json_null());
	plan->done = 0;
	EACH(step, plan->steps) {
		step->done = json_object_get(valid, step->id);
		plan->done += step->done;
	}
	json_decref(valid);
}

double plan_left_s(const struct plan *plan)
{
	double left_s = 0;
	unsigned round = UINT_MAX;

	EACH(step, plan->steps) {
		if (step->done)
			continue;
		left_s += plan_step_s(plan->recipe) +
			  (step->repeat != round ? plan->recipe->sweep.idle_s : 0);
		round = step->repeat;
	}
	return left_s;
}

void plan_finish_step(struct plan *plan, const struct step *step)
{
	plan->steps.items[step - plan->steps.items].done = true;
	plan->done++;
}

static bool is_open(const struct plan *plan, unsigned turn, const struct step *step,
		    const struct steps *given_up)
{
	EACH(other, *given_up)
		if (other->workload == step->workload && load_equal(&other->load, &step->load))
			return false;
	return step->stage == plan->stage && step->turn == turn && !step->done;
}

static struct adaptive_choice least_sure(const struct plan *plan, const struct results *results,
					 const struct workload *workload)
{
	struct pool pool = { 0 };
	const struct points points = results_valid_points(&pool, results, workload->name);
	const struct summaries measured = summaries_from(&pool, &points);
	struct loads candidates = { 0 };

	EACH(step, plan->steps)
		if (step->workload == workload && step->stage == plan->stage && step->repeat == 1 &&
		    !step->load.chains)
			*APPEND(&pool, candidates) = step->load;

	const struct adaptive_choice choice =
		adaptive_choose(&candidates, &measured, plan->recipe->sweep.repeats);

	pool_free(&pool);
	return choice;
}

static const struct step *next_adaptive(const struct plan *plan, unsigned turn,
					const struct results *results, const struct steps *given_up)
{
	double most_doubt = plan->recipe->sweep.precision_percent / 100;
	const struct step *next = NULL;

	EACH(step, plan->steps)
		if ((!step->repeat || (step->load.chains && step->repeat == 1)) &&
		    is_open(plan, turn, step, given_up))
			return step;

	EACH(workload, plan->recipe->workloads) {
		if (plan_role(plan, workload)->turn != turn)
			continue;

		const struct adaptive_choice choice = least_sure(plan, results, workload);

		EACH(step, plan->steps) {
			if (choice.doubt > most_doubt && step->workload == workload &&
			    load_equal(&step->load, &choice.load) &&
			    is_open(plan, turn, step, given_up)) {
				most_doubt = choice.doubt;
				next = step;
			}
		}
	}
	return next;
}

static const struct step *next_in_order(const struct plan *plan, unsigned turn,
					const struct steps *given_up)
{
	EACH(step, plan->steps)
		if (is_open(plan, turn, step, given_up))
			return step;
	return NULL;
}

const struct step *plan_next(const struct plan *plan, const struct results *results,
			     const struct steps *given_up)
{
	const struct step *next = NULL;

	for (unsigned turn = 0; !next && turn <= plan->recipe->workloads.count; turn++)
		next = plan->recipe->sweep.precision_percent > 0
			       ? next_adaptive(plan, turn, results, given_up)
			       : next_in_order(plan, turn, given_up);
	return next;
}

struct load plan_largest_load(const struct plan *plan, const struct workload *workload)
{
	struct load largest = { 0 };

	EACH(step, plan->steps)
		if (step->workload == workload && step->stage == plan->stage && !step->done &&
		    step->load.arrays > largest.arrays)
			largest = step->load;
	return largest;
}
