/* Which points a recipe asks for, in which order, and how long they take. */
#ifndef RIGFIT_HARNESS_PLAN_PLAN_H
#define RIGFIT_HARNESS_PLAN_PLAN_H

#include "base/error.h"
#include "formats/recipe/recipe.h"
#include "harness/plan/roles.h"

/* Assumed, for fio to start and stop. */
#define PLAN_FIO_START_S 0.5

/* One point to measure. */
struct step {
	const char *id;
	const struct workload *workload;
	struct load load;
	unsigned repeat;
	unsigned stage;
	unsigned turn; /* above 0 for a workload that first preconditions the arrays itself */
	bool done;     /* the results have a valid point for it */
};

struct steps {
	struct step *items;
	size_t count;
};

struct plan {
	struct pool *pool;
	const struct recipe *recipe;
	struct steps steps;
	size_t done;
	const struct role *roles;
	size_t whole_product; /* the points if every member of a family had every load */
	struct counts used;   /* how many arrays of each enclosure the sweep loads */
	unsigned stage;	      /* the one in hand; each `pause` in the recipe starts a new one */
};

/* Fills in `steps` and, even if it fails, `used`. The chassis must have been surveyed once. */
bool plan_make(struct plan *plan, const struct results *results, struct error *err);

/* How many points the results will have when they are whole; 0 for an adaptive sweep. */
unsigned plan_whole_points(const struct plan *plan);

/* Of one of the recipe's workloads, once the plan has been made. */
const struct role *plan_role(const struct plan *plan, const struct workload *workload);

/* The least time of one point: the recipe's, and fio's start. */
double plan_step_s(const struct recipe *recipe);

/* Sets each step's `done`. Call it when points were dropped. */
void plan_match(struct plan *plan, const struct results *results);

void plan_finish_step(struct plan *plan, const struct step *step);

/* The time of all steps that are not done, with their idle baselines. */
double plan_left_s(const struct plan *plan);

/* The step to take next in the present stage, other than the loads given up; NULL when it is
 * complete. */
const struct step *plan_next(const struct plan *plan, const struct results *results,
			     const struct steps *given_up);

/* Of those that the workload has left in the present stage; no arrays if there is none. */
struct load plan_largest_load(const struct plan *plan, const struct workload *workload);

#endif
