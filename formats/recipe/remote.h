/* What a run on load hosts cannot do: rigfit reaches those through fio alone. */
#ifndef RIGFIT_FORMATS_RECIPE_REMOTE_H
#define RIGFIT_FORMATS_RECIPE_REMOTE_H

#include "base/error.h"
#include "formats/recipe/recipe.h"

enum local_work {
	LOCAL_PURGE,
	LOCAL_PIN,
	LOCAL_REPLAY,
	LOCAL_REFRESH,
	LOCAL_INSPECT, /* read the hardware, and check that a target is free */
	LOCAL_WATCH,   /* sample the machine, and follow fio while it runs */
};

bool remote_allows(const struct recipe *recipe, enum local_work work);

/* Fails, saying why, if the recipe's arrays are on hosts. */
bool remote_check(const struct recipe *recipe, enum local_work work, struct error *err);

/* Notes each key that asks for such work. */
void remote_check_recipe(const struct recipe *recipe, struct faults *faults);

/* What everyone who uses a remote run's figures must be told. */
extern const char remote_caveat[];

#endif
