/* The kinds of thing that an enclosure can hold. Each is one file that ends in its operations. */
#ifndef RIGFIT_HARNESS_STORAGE_H
#define RIGFIT_HARNESS_STORAGE_H

#include "harness/run.h"

struct storage_ops {
	/* Lists the enclosure's arrays. Changes nothing on the machine. */
	bool (*survey)(struct run *run, struct enclosure *enclosure, struct error *err);
	/* Makes the used arrays ready for fio, or adopts them from a run that died. */
	bool (*build)(struct run *run, struct enclosure *enclosure, struct error *err);
	/* Removes what `build` made, however far it came. */
	bool (*take_down)(struct run *run, struct enclosure *enclosure, struct error *err);
};

extern const struct storage_ops storage_files;

/* Each does its operation for every enclosure. `storage_survey` fills run->enclosures. */
bool storage_survey(struct run *run, struct error *err);
bool storage_build(struct run *run, struct error *err);

/* Goes on past a failure, which it reports as a warning. */
bool storage_take_down(struct run *run);

/* For `survey`: a new array with its name set. */
struct array *storage_add_array(struct run *run, struct enclosure *enclosure);

#endif
