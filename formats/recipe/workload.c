/* A recipe's workloads: fio options, less those that rigfit cannot let through. */
#include "formats/recipe/workload.h"

#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "formats/recipe/keys.h"
#include "formats/recipe/values.h"
#include "formats/recipe/vary.h"

#define MOST_OPTIONS 200

/* Options whose values are words that fio takes in lower case only. */
static const char *const lower_case_keys[] = { "rw", "bs", "random_distribution", NULL };

static bool check_value(struct pool *pool, const struct recipe *recipe,
			const struct setting *option, enum option_form form, struct error *err)
{
	const char *key = option->key;
	const char *value = option->value;
	unsigned count;

	/* fio expands "$", with a shell for arithmetic, and cuts a line at ";" and "#". */
	if (strpbrk(value, "$;#"))
		return FAIL_INPUT(err, "%s: fio would not take \"%c\" as text; leave it out", key,
				  *strpbrk(value, "$;#"));
	for (const char *c = value; *c; c++)
		if ((unsigned char)*c < ' ' && *c != '\t')
			return FAIL_INPUT(err, "%s: the value holds a control character", key);
	if (!values_check(pool, option, form, err))
		return false;
	if ((words_equal(key, "iodepth") || words_equal(key, "numjobs")) &&
	    !units_parse_count(value, 1, FAMILY_MOST_DEPTH, &count, err))
		return FAIL_WITHIN(err, "%s", key);
	return !words_equal(key, "ioengine") ||
	       options_check_engine(pool, value, &recipe->allowed, err);
}

static bool add_option(struct pool *pool, struct recipe *recipe, const struct ini_section *section,
		       struct workload *workload, struct setting option, enum option_form *form,
		       struct error *err)
{
	const char *key = option.key = options_main_name(option.key);
	const struct setting *earlier = settings_find(&workload->options, key);

	option.value = option.value ? ini_unquote(pool, option.value) : "1";
	if (!*key || key[strspn(key, "abcdefghijklmnopqrstuvwxyz0123456789_-")])
		return FAIL_INPUT(err, "\"%s\" is not a fio option; write \"key = value\"", key);
	if (!options_check_key(key, option.value, &recipe->allowed, form, err))
		return false;
	if (!*option.value)
		return FAIL_INPUT(err, "\"%s\" needs a value", key);
	if (earlier)
		return FAIL_INPUT(err, "\"%s\" is already set on line %u", key, earlier->line);
	if (words_index(lower_case_keys, key) >= 0 ||
	    (words_equal(key, "ioengine") && !strpbrk(option.value, "/.")))
		option.value = words_lower(pool_strdup(pool, option.value));
	settings_set(pool, &recipe->fixed, recipe_key_label(pool, section, key), option.value);
	/* The trace's own path never reaches fio, which replays a checked copy. */
	if (words_equal(key, "read_iolog"))
		option.value = recipe_path(pool, recipe, option.value);
	else if (!check_value(pool, recipe, &option, *form, err))
		return false;
	*APPEND(pool, workload->options) = option;
	return true;
}

static bool add_axis(struct pool *pool, struct recipe *recipe, const struct ini_section *section,
		     struct variation *variation, struct setting setting, struct error *err)
{
	if (!vary_read(pool, variation, &setting, err))
		return false;
	if (setting.value)
		settings_set(pool, &recipe->fixed, recipe_key_label(pool, section, setting.key),
			     setting.value);
	else
		strings_add(pool, &recipe->whole_families, section->name);
	return true;
}

bool recipe_workload_read(struct pool *pool, struct recipe *recipe,
			  const struct ini_section *section, struct error *err)
{
	struct workload workload = { .name = section->name };
	enum option_form forms[MOST_OPTIONS] = { 0 };
	struct variation variation = { 0 };

	if (recipe->workloads.count == VARY_MOST_WORKLOADS ||
	    section->settings.count > MOST_OPTIONS)
		return FAIL_AT(err, recipe->path, section->line,
			       "over the limit of %u workloads of %d options", VARY_MOST_WORKLOADS,
			       MOST_OPTIONS);
	if (!section->settings.count)
		return FAIL_AT(
			err, recipe->path, section->line,
			"workload \"%s\" is empty; give it fio options such as rw, bs and iodepth",
			workload.name);
	EACH(setting, section->settings)
		if (!faults_are_full(&recipe->faults) &&
		    !(vary_is_key(setting->key)
			      ? add_axis(pool, recipe, section, &variation, *setting, err)
			      : add_option(pool, recipe, section, &workload, *setting,
					   &forms[workload.options.count], err)))
			faults_add(&recipe->faults, recipe->path, setting->line, "%s",
				   err->message);
	EACH(option, workload.options) {
		const char *remark = values_remark(pool, &workload, option,
						   forms[option - workload.options.items]);

		if (remark)
			strings_addf(pool, &recipe->remarks, "%s:%u: %s", recipe->path,
				     option->line, remark);
	}
	return vary_expand(pool, &variation, &workload, recipe->path, &recipe->workloads, err);
}
