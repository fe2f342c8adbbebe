/* Writes a first recipe for a machine's free disks. */
#ifndef RIGFIT_FORMATS_RECIPE_DRAFT_H
#define RIGFIT_FORMATS_RECIPE_DRAFT_H

#include "model/data/machine.h"

struct recipe_draft {
	const char *text;
	struct strings disks;	 /* those that it would overwrite */
	struct strings left_out; /* each with its reason */
};

/* `quick` makes it a rehearsal of a few minutes. With no free disk, it measures scratch files. */
struct recipe_draft recipe_draft(struct pool *pool, const struct machine *machine, bool quick);

#endif
