/* Finds the disk that stands out most from its peers, and the figures that say whether it is slow.
 */
#ifndef RIGFIT_HARNESS_STRAGGLER_H
#define RIGFIT_HARNESS_STRAGGLER_H

#include "formats/samples_file.h"
#include "harness/state/array.h"

#define STRAGGLER_PARTS 3

/* `parts` are the means of the window's thirds. Fills in the evidence's slowest disk. */
void straggler_weigh(struct pool *pool, const struct arrays *arrays,
		     const struct sample_means *whole, const struct sample_means *parts,
		     struct evidence *e);

#endif
