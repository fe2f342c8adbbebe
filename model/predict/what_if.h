/* A profile as it would be with another host, or with ceilings from a data sheet. */
#ifndef RIGFIT_MODEL_PREDICT_WHAT_IF_H
#define RIGFIT_MODEL_PREDICT_WHAT_IF_H

#include "model/fit/profile.h"

struct what_if {
	struct stated limits;
	double host_cores;	  /* 0: the profiled host; infinite for any */
	enum model_family family; /* auto: the profile's own */
};

/* A curve knows no resources, so a question about one turns it into the limits model. */
bool what_if_apply(struct pool *pool, const struct what_if *what_if, struct profile *profile,
		   struct error *err);

/* For arrays that each load the card as `worth` of these do, and get so many times the IOPS from
 * its commands and bytes. */
void what_if_rescale(struct pool *pool, struct network *network, double worth, double yield,
		     double bytes_yield, unsigned full_arrays);

#endif
