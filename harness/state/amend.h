/* What may change in a recipe between a run and its resumption: whatever has not been used. */
#ifndef RIGFIT_HARNESS_STATE_AMEND_H
#define RIGFIT_HARNESS_STATE_AMEND_H

#include "formats/recipe/recipe.h"

/* Fails, naming each change, if the recipe differs in what a stored point or array depends on. */
bool amend_check(struct pool *pool, const struct recipe *recipe, const struct results *stored,
		 const char *directory, struct error *err);

/* After that check: gives the results the recipe's values, workloads and enclosures. */
void amend_results(struct pool *pool, const struct recipe *recipe, struct results *results,
		   const char *directory);

#endif
