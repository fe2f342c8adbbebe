/* Turns the means of a point's samples into the shares of each part that were in use. */
#ifndef RIGFIT_HARNESS_EVIDENCE_H
#define RIGFIT_HARNESS_EVIDENCE_H

#include "collectors/sample/sensor.h"
#include "formats/samples_file.h"

/* Its texts are in `keep`. */
struct evidence evidence_weigh(struct pool *keep, const struct machine *machine,
			       const struct sampled *sampled, const struct sample_means *means);

/* The cores at work on the whole machine, without what a hypervisor took. */
double evidence_busy_cores(const struct sample_means *means);

#endif
