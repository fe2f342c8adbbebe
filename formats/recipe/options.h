/* The fio options and engines that rigfit knows: which are safe, and what their values look like.
 */
#ifndef RIGFIT_FORMATS_RECIPE_OPTIONS_H
#define RIGFIT_FORMATS_RECIPE_OPTIONS_H

#include "base/error.h"
#include "base/lists.h"

enum option_form {
	OPTION_NUMBER,
	OPTION_BY_DIRECTION, /* a number, or one each for reads, writes and trims */
	OPTION_WORD,
	OPTION_LIST, /* of fio's own making, without blanks between its items */
	OPTION_TEXT,
	OPTION_IDLE, /* of one of fio's profiles: it takes these anywhere, and does nothing */
};

/* One name for each option that rigfit itself looks at. */
const char *options_main_name(const char *key);

/*
 * Fails unless the option is known to be safe, or is among the names that the user allows. No name
 * lets through one that aims I/O elsewhere, runs a command, or is rigfit's own to set.
 */
bool options_check_key(const char *key, const char *value, const struct strings *allowed,
		       enum option_form *form, struct error *err);
bool options_check_engine(struct pool *pool, const char *engine, const struct strings *allowed,
			  struct error *err);

#endif
