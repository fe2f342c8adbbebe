/* The `vary` keys of a workload. */
#include "formats/recipe/vary.h"

#include <string.h>
#include <strings.h>

#include "base/suggest.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/recipe/options.h"

#define PREFIX "vary."

/* As they follow each other in a member's name. */
static const struct axis_form {
	enum axis axis;
	const char *mark;
	const char *rivals[3]; /* options that set the same thing */
} forms[AXES] = {
	{ AXIS_SIZE, "", { "bs", "bssplit", "bsrange" } },
	{ AXIS_DEPTH, "d", { "iodepth" } },
	{ AXIS_JOBS, "j", { "numjobs" } },
	{ AXIS_MIX, "r", { "rwmixread", "rwmixwrite" } },
};

bool vary_is_key(const char *key)
{
	return words_equal(key, "vary") || words_start_with(key, PREFIX);
}

static bool read_value(struct pool *pool, enum axis axis, const char **text, struct error *err)
{
	uint64_t bytes;
	unsigned count;

	if (axis == AXIS_SIZE) {
		if (!units_parse_bytes(*text, &bytes, err))
			return false;
		if (!bytes || bytes > GIB || bytes % FAMILY_SECTOR_BYTES)
			return FAIL_INPUT(err,
					  "\"%s\" is not a whole number of sectors, from 512 to 1G",
					  *text);
		*text = axis_spell(pool, axis, (double)bytes);
		return true;
	}
	if (!units_parse_count(
		    axis == AXIS_MIX
			    ? pool_strndup(pool, *text, strlen(*text) - words_end_with(*text, "%"))
			    : *text,
		    axis != AXIS_MIX, axis == AXIS_MIX ? 100 : FAMILY_MOST_DEPTH, &count, err))
		return false;
	*text = axis_spell(pool, axis, count);
	return true;
}

bool vary_read(struct pool *pool, struct variation *variation, struct setting *setting,
	       struct error *err)
{
	const char *text = setting->value ? setting->value : "";

	if (words_equal(setting->key, "vary")) {
		variation->whole_line = setting->line;
		setting->value = NULL;
		return strcasecmp(text, "all") == 0 ||
		       FAIL_INPUT(err, "vary: takes only \"all\"; write an axis as in \"vary.bs = "
				       "4k 64k\"");
	}

	const char *name = options_main_name(setting->key + strlen(PREFIX));
	const int axis = words_index(axis_names, name);
	const struct strings axes = strings_from_table(pool, axis_names);
	const struct strings words = strings_split(pool, text, " \t,;\"");

	if (axis < 0)
		return FAIL_INPUT(err, "\"%s\" cannot vary; %s", name,
				  suggest_word(pool, name, &axes));
	setting->key = pool_printf(pool, PREFIX "%s", name);
	if (variation->lines[axis])
		return FAIL_INPUT(err, "\"%s\" is already set on line %u", setting->key,
				  variation->lines[axis]);
	if (!words.count)
		return FAIL_INPUT(err, "\"%s\" needs a list of values", setting->key);
	variation->lines[axis] = setting->line;
	EACH(word, words) {
		if (!read_value(pool, (enum axis)axis, word, err))
			return FAIL_WITHIN(err, "%s", setting->key);
		if (!strings_add_once(pool, &variation->values[axis], *word))
			return FAIL_INPUT(err, "%s: %s comes twice", setting->key, *word);
	}
	setting->value = strings_join(pool, &variation->values[axis], " ");
	return true;
}

static bool check_axis(const struct axis_form *form, unsigned line, const struct workload *workload,
		       const char *path, struct error *err)
{
	for (size_t i = 0; i < COUNT_OF(form->rivals) && form->rivals[i]; i++) {
		const struct setting *rival = settings_find(&workload->options, form->rivals[i]);

		if (rival)
			return FAIL_AT(err, path, line,
				       PREFIX "%s: \"%s\" on line %u sets it too; leave one out",
				       axis_names[form->axis], rival->key, rival->line);
	}
	if (settings_find(&workload->options, "read_iolog") && form->axis <= AXIS_SIZE)
		return FAIL_AT(err, path, line, PREFIX "%s: a trace has its own",
			       axis_names[form->axis]);
	return form->axis != AXIS_MIX ||
	       (workload_does(workload, DIRECTION_READ) &&
		workload_does(workload, DIRECTION_WRITE)) ||
	       FAIL_AT(err, path, line, PREFIX "rwmixread: needs \"rw = randrw\" or \"rw = rw\"");
}

/* The last axis changes fastest. */
static struct workload member_of(struct pool *pool, const struct variation *variation,
				 const struct workload *workload, size_t members, size_t index)
{
	struct workload member = { .name = workload->name };

	EACH(option, workload->options)
		*APPEND(pool, member.options) = *option;
	for (const struct axis_form *form = forms; form < forms + AXES; form++) {
		const struct strings *values = &variation->values[form->axis];

		if (!values->count)
			continue;
		members /= values->count;

		const char *value = values->items[index / members % values->count];

		member.family = workload->name;
		member.name = pool_printf(pool, "%s-%s%s", member.name, form->mark, value);
		*APPEND(pool, member.options) = (struct setting){ axis_names[form->axis], value,
								  variation->lines[form->axis] };
	}
	return member;
}

bool vary_expand(struct pool *pool, const struct variation *variation,
		 const struct workload *workload, const char *path, struct workloads *workloads,
		 struct error *err)
{
	size_t members = 1;
	bool varies = false;

	for (const struct axis_form *form = forms; form < forms + AXES; form++) {
		if (!variation->values[form->axis].count)
			continue;

		const unsigned line = variation->lines[form->axis];

		varies = true;
		members *= variation->values[form->axis].count;
		if (!check_axis(form, line, workload, path, err))
			return false;
		if (workloads->count + members > VARY_MOST_WORKLOADS)
			return FAIL_AT(err, path, line,
				       "over the limit of %u workloads, with each member of a "
				       "family as one",
				       VARY_MOST_WORKLOADS);
	}
	if (variation->whole_line && !varies)
		return FAIL_AT(err, path, variation->whole_line,
			       "vary: there is no axis, such as \"vary.bs = 4k 64k\"");
	for (size_t i = 0; i < members; i++) {
		const struct workload member = member_of(pool, variation, workload, members, i);

		if (!member.options.count)
			continue;
		if (workloads_find(workloads, member.name))
			return FAIL_AT(err, path, member.options.items[0].line,
				       "two workloads would be named \"%s\"; rename one",
				       member.name);
		*APPEND(pool, *workloads) = member;
	}
	return true;
}
