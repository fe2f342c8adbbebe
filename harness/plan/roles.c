/* What each workload of a recipe is measured on, and when. */
#include "harness/plan/roles.h"

#include "base/words.h"
#include "model/data/family.h"

/*
 * The lead shows how IOPS scale. The deepest of each other size and mix shows its own ceilings, and
 * the lead's shallowest how arrays differ when nothing holds them back.
 */
static enum reach reach_of(const struct recipe *recipe, const struct coordinates *places,
			   const struct role *roles, size_t index)
{
	const struct workload *workloads = recipe->workloads.items;
	const char *family = workloads[index].family;
	size_t lead = index;
	bool is_shallowest = true;

	if (!family || strings_contain(&recipe->whole_families, family))
		return REACH_ALL;
	for (size_t i = 0; i < recipe->workloads.count; i++) {
		if (words_equal(workloads[i].family, family) &&
		    coordinates_lead(&places[i], &places[lead]))
			lead = i;
		if (roles[i].deepest == roles[index].deepest &&
		    coordinates_lead(&places[index], &places[i]))
			is_shallowest = false;
	}
	if (lead == index)
		return recipe->sweep.arrays.count || recipe->sweep.precision_percent > 0
			       ? REACH_ALL
			       : REACH_SPACED;
	return roles[index].deepest == &workloads[index] ||
			       (is_shallowest && roles[index].deepest == &workloads[lead])
		       ? REACH_ENDS
		       : REACH_FIRST;
}

const struct role *roles_choose(struct pool *pool, const struct recipe *recipe)
{
	const struct workloads *workloads = &recipe->workloads;
	struct role *roles = pool_alloc(pool, workloads->count, sizeof(*roles));
	struct coordinates *places = pool_alloc(pool, workloads->count, sizeof(*places));

	for (size_t i = 0; i < workloads->count; i++) {
		places[i] = family_coordinates(&workloads->items[i]);
		roles[i].deepest = family_deepest(workloads, &workloads->items[i]);
		/* One such workload would undo another's preconditioning. */
		if (recipe_ages(recipe, roles[i].deepest))
			roles[i].turn = (unsigned)(roles[i].deepest - workloads->items) + 1;
	}
	for (size_t i = 0; i < workloads->count; i++)
		roles[i].reach = reach_of(recipe, places, roles, i);
	return roles;
}
