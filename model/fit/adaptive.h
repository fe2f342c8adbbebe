/* An adaptive sweep: which load to measure next, and when to stop. */
#ifndef RIGFIT_MODEL_FIT_ADAPTIVE_H
#define RIGFIT_MODEL_FIT_ADAPTIVE_H

#include "model/data/summary.h"

struct adaptive_choice {
	struct load load;
	double doubt; /* how far off the curve may be there, as a share; 0 if nothing is left to try
		       */
};

/*
 * The candidate that is least sure, among those with fewer than `most_repeats` measurements. A
 * load that the models cannot do without has infinite doubt until it is measured. Candidates in
 * the chassis come in rising order.
 */
struct adaptive_choice adaptive_choose(const struct loads *candidates,
				       const struct summaries *measured, unsigned most_repeats);

#endif
