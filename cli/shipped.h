/* The recipes, profiles and examples that come with rigfit, found by name. */
#ifndef RIGFIT_CLI_SHIPPED_H
#define RIGFIT_CLI_SHIPPED_H

#include "base/pool.h"

enum shipped_kind {
	SHIPPED_RECIPE,
	SHIPPED_PROFILE,
	SHIPPED_PRICES,
	SHIPPED_TRACE,
};

/* `name` itself if it has a slash, if such a file exists, or if nothing shipped is called so. */
const char *shipped_find(struct pool *pool, enum shipped_kind kind, const char *name);

#endif
