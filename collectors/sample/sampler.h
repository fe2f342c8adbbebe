/* Samples the machine during a point. Files stay open, and a sample keeps no memory. */
#ifndef RIGFIT_COLLECTORS_SAMPLE_SAMPLER_H
#define RIGFIT_COLLECTORS_SAMPLE_SAMPLER_H

#include "collectors/sample/sensor.h"

/* Takes a first reading. All is closed with the pool. */
struct sampler *sampler_open(struct pool *pool, const struct sysroot *root,
			     const struct machine *machine, const struct sampled *sampled);
void sampler_sample(struct sampler *sampler);

/*
 * The sum of the cards' reset and phy error counters. Reading one is a request to the card's
 * firmware or to an expander, so this is for before and after a point, never during it.
 */
double sampler_link_errors(const struct sampler *sampler);

#endif
