/* Writes a first recipe for a machine's free disks. */
#ifndef RIGFIT_FORMATS_RECIPE_DRAFT_H
#define RIGFIT_FORMATS_RECIPE_DRAFT_H

#include "base/error.h"
#include "model/data/machine.h"

struct draft_options {
	bool quick;	  /* a rehearsal of a few minutes */
	const char *like; /* a disk that it must list; NULL: any */
};

struct recipe_draft {
	const char *text;
	struct strings disks;	 /* those that it would overwrite */
	struct strings left_out; /* each with its reason */
};

/* With no free disk, it measures scratch files. Fails if the disk that is named cannot be listed.
 */
bool recipe_draft(struct pool *pool, const struct machine *machine,
		  const struct draft_options *options, struct recipe_draft *draft,
		  struct error *err);

#endif
