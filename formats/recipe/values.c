/* Finds the values that fio would read otherwise than they were meant. */
#include "formats/recipe/values.h"

#include <ctype.h>
#include <string.h>

#include "base/words.h"
#include "model/data/family.h"

#define ONE_VALUE "give each value a workload of its own"

/* fio stops at the end of the first number and its unit. A "/s" or a ".0" after that is no loss. */
static bool check_number(const struct setting *option, const char *text, struct error *err)
{
	const int length = (int)fio_value_number(text, 1024).length;
	const char *rest = text + length;
	const char *next = rest + strspn(rest, " \t");
	const char *hint = words_index(axis_names, option->key) >= 0
				   ? "to measure each, put \"vary.\" before the key"
				   : ONE_VALUE;

	if (*rest == '.') {
		next = rest + 1 + strspn(rest + 1, "0");
		hint = "it takes no fraction, so use a smaller unit";
	} else if (!strpbrk(rest, "0123456789")) {
		hint = "leave out the blank before the unit";
	} else if (strchr(",'_", *rest) ||
		   (next > rest && strspn(next, "0123456789") == 3 && !next[3])) {
		hint = "write one number, without thousands marks";
	}
	if (!strpbrk(next, "0123456789") &&
	    (!*next || !strchr("kmgtp", tolower((unsigned char)*next))))
		return true;
	return FAIL_INPUT(err, "fio would read \"%s = %s\" as %.*s; %s", option->key, option->value,
			  length, text, hint);
}

static bool check_directions(struct pool *pool, const struct setting *option, struct error *err)
{
	const struct strings pieces = fio_value_pieces(
		pool, option->value, *option->value == '(' ? "," : FIO_VALUE_SEPARATORS);

	if (pieces.count > DIRECTIONS)
		return FAIL_INPUT(err,
				  "fio would read \"%s = %s\" as one run, with a value each for "
				  "reads, writes and trims; " ONE_VALUE,
				  option->key, option->value);
	EACH(piece, pieces) {
		if (piece > pieces.items && **piece == '0' && strspn(*piece, "0123456789") == 3)
			return FAIL_INPUT(err,
					  "fio would read \"%s = %s\" as %s for reads and %s for "
					  "writes; write one number, without thousands marks",
					  option->key, option->value, pieces.items[0],
					  pieces.items[1]);
		if (!check_number(option, *piece, err))
			return false;
	}
	return true;
}

/* A blank after one of the list's own separators does no harm. */
static bool has_blank_between_items(const char *text)
{
	for (const char *c = text + 1; *c; c++)
		if (isblank((unsigned char)*c) && !strchr(",:-/ \t", c[-1]) &&
		    isalnum((unsigned char)c[strspn(c, " \t")]))
			return true;
	return false;
}

bool values_check(struct pool *pool, const struct setting *option, enum option_form form,
		  struct error *err)
{
	if (form == OPTION_NUMBER)
		return check_number(option, option->value, err);
	if (form == OPTION_BY_DIRECTION)
		return check_directions(pool, option, err);
	if (form >= OPTION_TEXT ||
	    (!has_blank_between_items(option->value) &&
	     (form == OPTION_LIST || !memchr(option->value, ',', strcspn(option->value, ":")))))
		return true;
	return FAIL_INPUT(err, "fio would heed only the start of \"%s = %s\"; " ONE_VALUE,
			  option->key, option->value);
}

static const char *remark_on_directions(struct pool *pool, const struct workload *workload,
					const struct setting *option)
{
	const struct strings pieces = fio_value_pieces(pool, option->value, FIO_VALUE_SEPARATORS);
	bool surprising = strpbrk(option->value, ":-");
	struct strings parts = { 0 };

	if (pieces.count < 2 || *option->value == '(' || workload_has(workload, "bs_is_seq_rand"))
		return NULL;
	for (size_t i = 0; i < pieces.count; i++) {
		if (!*pieces.items[i])
			continue;
		surprising = surprising || !workload_does(workload, (enum direction)i);
		strings_addf(pool, &parts, "%s for %s", pieces.items[i], direction_names[i]);
	}
	return surprising
		       ? pool_printf(pool,
				     "\"%s = %s\" is one run, with %s; to measure each, " ONE_VALUE,
				     option->key, option->value,
				     strings_join(pool, &parts, " and "))
		       : NULL;
}

const char *values_remark(struct pool *pool, const struct workload *workload,
			  const struct setting *option, enum option_form form)
{
	if (words_equal(option->key, "randseed") ||
	    (words_end_with(option->key, "randrepeat") && workload_has(workload, option->key)))
		return pool_printf(pool,
				   "\"%s\" is left out: every point gets fresh offsets, and its "
				   "job file has their seed",
				   option->key);
	if (form == OPTION_IDLE)
		return pool_printf(pool, "fio takes \"%s\", but it does nothing in a job",
				   option->key);
	return form == OPTION_BY_DIRECTION ? remark_on_directions(pool, workload, option) : NULL;
}
