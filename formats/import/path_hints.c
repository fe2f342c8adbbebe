/* What the user says of the files to import, in flags or through their paths. */
#include "formats/import/path_hints.h"

#include <string.h>

#include "base/buffer.h"
#include "base/text.h"
#include "base/units.h"
#include "base/words.h"
#include "model/data/load.h"

#define MOST_PLACEHOLDERS 8

static void free_pattern(void *pattern)
{
	regfree(pattern);
}

bool path_hints_compile(struct pool *pool, const char *text, struct path_pattern *pattern,
			struct error *err)
{
	static const char *const names[] = { "arrays", "enclosures", "workload", NULL };
	struct buffer expression = { .pool = pool };

	for (const char *c = text; *c; c++) {
		const char *name = pool_strndup(pool, c + 1, strcspn(c + 1, "}"));

		if (*c != '{') {
			buffer_printf(&expression,
				      *c == '*'			    ? "[^/]%c"
				      : strchr(".[]()+?|^$\\}", *c) ? "\\%c"
								    : "%c",
				      *c);
			continue;
		}
		if (words_index(names, name) < 0 || !strchr(c, '}') ||
		    pattern->placeholders.count == MOST_PLACEHOLDERS)
			return FAIL_INPUT(
				err,
				"--pattern: use {arrays}, {enclosures} and {workload}, not \"{%s\"",
				name);
		strings_add(pool, &pattern->placeholders, names[words_index(names, name)]);
		/* A number must be taken whole, even straight after a "*". */
		buffer_add(&expression, words_index(names, name) == 2 ? "([^/]+)" : "([0-9]+)");
		c += strlen(name) + 1;
	}
	pattern->expression = pool_alloc(pool, 1, sizeof(regex_t));
	if (regcomp(pattern->expression, buffer_text(&expression), REG_EXTENDED) != 0)
		return FAIL_INPUT(err, "--pattern: \"%s\" cannot be used", text);
	pool_defer(pool, free_pattern, pattern->expression);
	return true;
}

bool path_hints_read(struct pool *pool, const struct path_pattern *pattern, const char *path,
		     const struct import_hints *given, struct import_hints *hints,
		     struct error *err)
{
	regmatch_t found[MOST_PLACEHOLDERS + 1];

	*hints = *given;
	if (!pattern->expression)
		return true;
	if (regexec(pattern->expression, path, COUNT_OF(found), found, 0) != 0)
		return FAIL_AT(err, path, 0, "does not match --pattern");
	for (size_t i = 0; i < pattern->placeholders.count; i++) {
		const char *name = pattern->placeholders.items[i];
		const bool is_number = !words_equal(name, "workload");
		regoff_t start = found[i + 1].rm_so;

		while (is_number && start > (i ? found[i].rm_eo : 0) &&
		       strchr("0123456789", path[start - 1]))
			start--;

		const char *text =
			pool_strndup(pool, path + start, (size_t)(found[i + 1].rm_eo - start));

		if (!is_number)
			hints->workload = text_printable(pool, text);
		else if (words_equal(name, "arrays")
				 ? !units_parse_count(text, 1, MOST_ARRAYS, &hints->arrays, err)
				 : !units_parse_count(text, 1, MOST_ENCLOSURES, &hints->enclosures,
						      err))
			return FAIL_WITHIN(err, "%s: {%s}", path, name);
	}
	return true;
}
