/* Which bay belongs to which array. */
#include "model/explore/bays.h"

struct bay_maps bays_assign(struct pool *pool, const struct build *build)
{
	const struct stock *s = &build->pick.stock;
	const struct design *design = &s->candidate->design;
	const unsigned full = s->candidate->full_units;
	struct bay_maps shelves = { 0 };
	unsigned dealt = 0;

	for (unsigned chain = 0; chain < build->units.count; chain++) {
		struct bay_map *shelf = NULL;

		for (unsigned unit = 0; unit < build->units.items[chain]; unit++, dealt++) {
			if (!shelf || unit % full == 0) {
				shelf = APPEND(pool, shelves);
				*shelf = (struct bay_map){ chain, unit / full, { 0 } };
			}
			for (unsigned drive = 0; drive < design->unit_drives; drive++)
				*APPEND(pool, shelf->groups) = dealt % (s->arrays * design->groups);
		}
	}
	return shelves;
}

static const char *span_of(struct pool *pool, const char *noun, size_t first, size_t last)
{
	return first == last ? pool_printf(pool, "%s %zu", noun, first + 1)
			     : pool_printf(pool, "%ss %zu-%zu", noun, first + 1, last + 1);
}

const char *bays_describe(struct pool *pool, const struct design *design,
			  const struct bay_map *shelf)
{
	const unsigned *groups = shelf->groups.items;
	const unsigned step = design->unit_drives;
	struct strings runs = { 0 };

	for (size_t from = 0, to = step; from < shelf->groups.count; from = to, to += step) {
		while (to < shelf->groups.count && groups[to] == groups[to - step] + 1)
			to += step;
		strings_addf(
			pool, &runs, "%s: %s", span_of(pool, "bay", from, to - 1),
			span_of(pool, design_group_noun(design), groups[from], groups[to - 1]));
	}
	return pool_printf(pool, "%s%s", strings_join(pool, &runs, "; "),
			   step > 1 && shelf->groups.count > step
				   ? pool_printf(pool, ", %u bays each", step)
				   : "");
}
