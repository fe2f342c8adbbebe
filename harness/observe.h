/* Watches the machine during a point, and turns the samples into the point's CPU and evidence. */
#ifndef RIGFIT_HARNESS_OBSERVE_H
#define RIGFIT_HARNESS_OBSERVE_H

#include "base/error.h"
#include "collectors/sample/sampler.h"
#include "formats/samples_file.h"
#include "harness/state/array.h"

struct observation;

/* Opens the samples' file in `directory`. All is closed with the pool. */
bool observe_start(struct pool *pool, const struct machine *machine, const struct arrays *arrays,
		   const char *directory, struct observation **observation, struct error *err);

/* Returns the md arrays that the sample saw, which last until the next one. */
const struct md_arrays *observe_sample(struct observation *observation);

/* Fills in the evidence from the point's window, with its texts in `keep`. */
bool observe_finish(struct observation *observation, struct pool *keep, const struct window *window,
		    struct evidence *evidence, struct error *err);

/* What the disks read and wrote in a window, by diskstats; NaN if they have none. */
bool observe_disk_bytes(struct observation *observation, const struct window *window,
			enum sample_edges edges, double *bytes, struct error *err);

/* The cores that the machine uses over so many seconds. */
bool observe_idle(double seconds, double *cores, struct error *err);

#endif
