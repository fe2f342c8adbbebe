/* Which arrays are busy. */
#include "model/data/load.h"

#include <math.h>

#include "base/words.h"

bool load_equal(const struct load *a, const struct load *b)
{
	return a->arrays == b->arrays && a->enclosures == b->enclosures &&
	       a->position == b->position && words_equal(a->chains, b->chains);
}

bool load_is_chassis(const struct load *load)
{
	return load->enclosures == 1 && load->position == 0;
}

const char *load_describe(struct pool *pool, const struct load *load)
{
	const char *arrays = words_count(pool, load->arrays, "array");

	if (load->chains)
		return pool_printf(pool, "%s in chains of %s", arrays, load->chains);
	if (load->position)
		return pool_printf(pool, "%s at position %u alone", arrays, load->position);
	if (load->enclosures > 1)
		return pool_printf(pool, "%s in a chain of %u", arrays, load->enclosures);
	return arrays;
}

unsigned arrays_at_worth(unsigned arrays, double worth)
{
	return (unsigned)fmin(ceil(arrays / worth), MOST_ARRAYS);
}

int load_compare(const struct load *a, const struct load *b)
{
	if (a->position != b->position)
		return a->position < b->position ? -1 : 1;
	if (a->enclosures != b->enclosures)
		return a->enclosures < b->enclosures ? -1 : 1;
	return (a->arrays > b->arrays) - (a->arrays < b->arrays);
}
