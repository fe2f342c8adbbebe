/* Reads a recipe, and checks that its parts agree. */
#include "formats/recipe/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/suggest.h"
#include "base/text.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/recipe/hosts.h"
#include "formats/recipe/keys.h"
#include "formats/recipe/remote.h"
#include "formats/recipe/workload.h"
#include "model/raid/array.h"

#define LARGEST_RECIPE MIB
#define LONGEST_NAME 200
#define MOST_RECIPE_ENCLOSURES 256

static bool read_own_keys(struct pool *pool, struct recipe *recipe,
			  const struct ini_section *section, struct error *err)
{
	return recipe_keys_read(pool, recipe, section, recipe, err);
}

static bool read_enclosure(struct pool *pool, struct recipe *recipe,
			   const struct ini_section *section, struct error *err)
{
	struct recipe_enclosure enclosure = {
		.name = section->name,
		.line = section->line,

	};

	if (recipe->enclosures.count == MOST_RECIPE_ENCLOSURES)
		return FAIL_AT(err, recipe->path, section->line, "over the limit of %d enclosures",
			       MOST_RECIPE_ENCLOSURES);

	const size_t known = recipe->faults.texts.count;

	if (!recipe_keys_read(pool, recipe, section, &enclosure, err))
		return false;
	if (recipe->faults.texts.count > known)
		return true;
	if (!recipe_line(recipe, recipe_key_label(pool, section, "position")))
		EACH(other, recipe->enclosures)
			enclosure.position += words_equal(other->card, enclosure.card);

	unsigned kinds = 0;

	for (unsigned storage = 0; storage <= STORAGE_REMOTE; storage++) {
		if (recipe_line(recipe, recipe_key_label(pool, section, storage_names[storage]))) {
			enclosure.storage = (enum storage)storage;
			kinds++;
		}
	}
	if (kinds != 1 || !(enclosure.files.count + enclosure.paths.count))
		return FAIL_AT(err, recipe->path, section->line,
			       "enclosure \"%s\" %s; give it one of \"disks =\", \"targets =\" and "
			       "\"files =\"",
			       enclosure.name, kinds > 1 ? "holds several kinds" : "holds nothing");
	settings_set(pool, &recipe->fixed, recipe_key_label(pool, section, "holds"),
		     storage_names[enclosure.storage]);
	if (enclosure.pause)
		settings_set(pool, &recipe->fixed, recipe_key_label(pool, section, "pause"), "set");
	settings_set(pool, &recipe->fixed, recipe_key_label(pool, section, "position"),
		     pool_printf(pool, "%u", enclosure.position));
	*APPEND(pool, recipe->enclosures) = enclosure;
	return true;
}

static const struct section_kind {
	const char *kind;
	bool named; /* and so may come many times */
	bool (*read)(struct pool *pool, struct recipe *recipe, const struct ini_section *section,
		     struct error *err);
} section_kinds[] = {
	{ "rig", false, read_own_keys },     { "array", false, read_own_keys },
	{ "prepare", false, read_own_keys }, { "enclosure", true, read_enclosure },
	{ "sweep", false, read_own_keys },   { "workload", true, recipe_workload_read },
	{ "host", true, recipe_host_read },  { "limits", false, read_own_keys },
};

static bool read_section(struct pool *pool, struct recipe *recipe,
			 const struct ini_section *section, struct error *err)
{
	struct strings valid = { 0 };

	for (size_t i = 0; i < COUNT_OF(section_kinds); i++) {
		const struct section_kind *kind = &section_kinds[i];

		strings_add(pool, &valid, kind->kind);
		if (!words_equal(kind->kind, section->kind))
			continue;
		if (kind->named && (!*section->name || strlen(section->name) > LONGEST_NAME))
			return FAIL_AT(err, recipe->path, section->line,
				       "[%s] needs a name of at most %d bytes: [%s NAME]",
				       kind->kind, LONGEST_NAME, kind->kind);
		if (!kind->named && *section->name)
			return FAIL_AT(err, recipe->path, section->line, "[%s] takes no name",
				       kind->kind);
		return kind->read(pool, recipe, section, err);
	}
	return FAIL_AT(err, recipe->path, section->line, "unknown section \"%s\"; %s",
		       section->kind, suggest_word(pool, section->kind, &valid));
}

static const struct ini_section *find_section(const struct ini_sections *sections, const char *kind,
					      const char *name)
{
	EACH(section, *sections)
		if (words_equal(section->kind, kind) && words_equal(section->name, name))
			return section;
	return NULL;
}

/* Returns whether the sections that describe the rig are sound, so that they can be compared. */
static bool read_sections(struct pool *pool, struct recipe *recipe, struct ini_sections *sections)
{
	bool sound = true;
	struct error err;

	/* An absent section still has defaults. */
	for (size_t i = 0; i < COUNT_OF(section_kinds); i++)
		if (!section_kinds[i].named && !find_section(sections, section_kinds[i].kind, ""))
			*APPEND(pool, *sections) =
				(struct ini_section){ .kind = section_kinds[i].kind, .name = "" };
	EACH(section, *sections) {
		const struct ini_section *first =
			find_section(sections, section->kind, section->name);
		const size_t known = recipe->faults.texts.count;

		if (faults_are_full(&recipe->faults))
			return false;
		if (first && first != section)
			faults_add(&recipe->faults, recipe->path, section->line,
				   "this section is already on line %u", first->line);
		else if (!read_section(pool, recipe, section, &err))
			faults_add_error(&recipe->faults, &err);
		sound = sound && (recipe->faults.texts.count == known ||
				  words_equal(section->kind, "workload") ||
				  words_equal(section->kind, "sweep"));
	}
	return sound;
}

static int compare_positions(const void *a, const void *b)
{
	const struct recipe_enclosure *x = a;
	const struct recipe_enclosure *y = b;

	if (!words_equal(x->card, y->card))
		return strcmp(x->card ? x->card : "", y->card ? y->card : "");
	if (x->position != y->position)
		return x->position < y->position ? -1 : 1;
	return x->line < y->line ? -1 : 1;
}

static bool order_enclosures(struct recipe *recipe, struct error *err)
{
	unsigned expected = 0;
	unsigned stage = 0;

	if (!recipe->enclosures.count)
		return FAIL_AT(err, recipe->path, 0,
			       "no [enclosure NAME] section, so nothing to measure on");
	qsort(recipe->enclosures.items, recipe->enclosures.count, sizeof(*recipe->enclosures.items),
	      compare_positions);
	EACH(enclosure, recipe->enclosures) {
		if (expected && !words_equal(enclosure->card, enclosure[-1].card))
			expected = 0;
		if (enclosure->card &&
		    (stage || enclosure->pause || recipe->enclosures.items[0].card))
			return FAIL_AT(err, recipe->path, enclosure->line,
				       "\"card\" is for further cards, in a recipe without "
				       "\"pause\"; leave it out on the one to profile");
		if (enclosure->position < expected)
			return FAIL_AT(err, recipe->path, enclosure->line,
				       "\"%s\" and \"%s\" are both at position %u",
				       enclosure[-1].name, enclosure->name, enclosure->position);
		if (enclosure->position > expected)
			return FAIL_AT(err, recipe->path, enclosure->line,
				       "\"%s\" is at position %u, but no enclosure is at %u; the "
				       "chassis is at 0",
				       enclosure->name, enclosure->position, expected);
		if (enclosure->pause && !expected)
			return FAIL_AT(err, recipe->path, enclosure->line,
				       "the run starts with the chassis, so it takes no \"pause\"");
		stage += enclosure->pause != NULL;
		enclosure->stage = stage;
		expected++;
	}
	return true;
}

static void check_array(struct recipe *recipe)
{
	struct recipe_array *array = &recipe->array;
	struct faults *faults = &recipe->faults;
	const bool parity = words_equal(array->level, "5") || words_equal(array->level, "6");
	const unsigned disks_line = recipe_line(recipe, "[array] disks");

	if (words_equal(array->level, "none")) {
		if (array->disks > 1)
			faults_add(faults, recipe->path, disks_line,
				   "disks: with level none, each disk stands alone");
		array->disks = 1;
	}
	EACH(enclosure, recipe->enclosures) {
		if (enclosure->storage == STORAGE_DISKS && (!array->level || !array->disks))
			faults_add(
				faults, recipe->path, enclosure->line,
				"to build arrays on disks, [array] needs \"level\" and \"disks\"");
		if (enclosure->bays && enclosure->bays < array->disks)
			faults_add(faults, recipe->path, enclosure->line,
				   "the %u bays of \"%s\" cannot hold an array of %u disks",
				   enclosure->bays, enclosure->name, array->disks);
	}
	for (enum raid_level level = RAID_0; raid_level_names[level]; level++)
		if (words_equal(array->level, raid_level_names[level]) && array->disks &&
		    array->disks < raid_least_disks(level))
			faults_add(faults, recipe->path, disks_line,
				   "disks: RAID-%s needs at least %u", array->level,
				   raid_least_disks(level));
	if (!parity && (array->group_thread_cnt || array->stripe_cache_size))
		faults_add(faults, recipe->path,
			   recipe_line(recipe, array->group_thread_cnt
						       ? "[array] group_thread_cnt"
						       : "[array] stripe_cache_size"),
			   "only levels 5 and 6 have this setting");
	if (words_equal(array->bitmap, "internal") &&
	    (words_equal(array->level, "0") || words_equal(array->level, "none")))
		faults_add(faults, recipe->path, recipe_line(recipe, "[array] bitmap"),
			   "bitmap: level %s has none", array->level);
}

static void check_sweep(struct recipe *recipe)
{
	const struct recipe_sweep *sweep = &recipe->sweep;

	if (sweep->steady_state && sweep->steady_limit_s <= sweep->steady_window_s)
		faults_add(&recipe->faults, recipe->path,
			   recipe_line(recipe, "[sweep] steady_state"),
			   "steady_limit must be longer than steady_window");
	if (sweep->precision_percent > 0 && sweep->repeats < 2)
		faults_add(&recipe->faults, recipe->path, recipe_line(recipe, "[sweep] precision"),
			   "precision: needs \"repeats\" of 2 or more, to tell the noise");
}

static void check_rig(struct pool *pool, struct recipe *recipe)
{
	struct error err;

	check_array(recipe);
	if (!order_enclosures(recipe, &err) || !recipe_hosts_check(pool, recipe, &err))
		faults_add_error(&recipe->faults, &err);
	if (recipe->enclosures.count)
		remote_check_recipe(recipe, &recipe->faults);
}

/* The defaults that follow from other keys. */
static void fill_defaults(struct pool *pool, struct recipe *recipe)
{
	struct recipe_sweep *sweep = &recipe->sweep;
	const char *file = path_name(recipe->path);

	if (!recipe->name)
		recipe->name = text_printable(pool, pool_strndup(pool, file, strcspn(file, ".")));
	if (!recipe_line(recipe, "[sweep] ramp")) {
		sweep->ramp_s = fmin(sweep->runtime_s / 4, 10);
		settings_set(pool, &recipe->fixed, "[sweep] ramp",
			     pool_printf(pool, "%.10gs", sweep->ramp_s));
	}
	if (!recipe_line(recipe, "[sweep] idle"))
		sweep->idle_s = fmin(sweep->runtime_s, 5);
}

bool recipe_load(struct pool *pool, const char *path, const struct strings *allowed,
		 struct recipe *recipe, struct error *err)
{
	struct ini_sections sections;
	char *text;

	*recipe = (struct recipe){ .path = path, .allowed = *allowed, .faults = { .pool = pool } };
	if (!file_read_text(pool, path, LARGEST_RECIPE, &text, err) ||
	    !ini_read(pool, path, text, &sections, err))
		return false;
	recipe->text = text;
	/* A section may only seem to be missing, if there are other faults. */
	if (read_sections(pool, recipe, &sections) &&
	    (recipe->enclosures.count || !recipe->faults.texts.count))
		check_rig(pool, recipe);
	check_sweep(recipe);
	if (!recipe->workloads.count && !recipe->faults.texts.count)
		faults_add(&recipe->faults, path, 0,
			   "no [workload NAME] section, so nothing to measure");
	fill_defaults(pool, recipe);
	return faults_check(&recipe->faults, err);
}
