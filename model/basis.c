/* Where a number comes from. */
#include "model/basis.h"

#include <stddef.h>

const char *const basis_names[] = { "measured",	    "printed", "fitted",  "derived", "simulated",
				    "extrapolated", "assumed", "unknown", NULL };

enum basis basis_weaker(enum basis a, enum basis b)
{
	return a > b ? a : b;
}
