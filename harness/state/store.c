/* The results folder of a run. */
#include "harness/state/store.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>

#include "base/os/clock.h"
#include "base/os/file.h"
#include "base/os/path.h"
#include "base/words.h"
#include "formats/profile_file.h"
#include "formats/results_file.h"

#define RECIPE_FILE "recipe.ini"

static bool is_the_recipe(const struct run *run, const char *path)
{
	return words_equal(path_resolve(run->pool, path),
			   path_resolve(run->pool, run->recipe->path));
}

static bool start_results(struct run *run, struct error *err)
{
	static const char *const ours[] = { RECIPE_FILE, POINTS_DIRECTORY, PROFILE_FILE,
					    "report.html" };

	for (size_t i = 0; i < COUNT_OF(ours); i++) {
		const char *path = path_join(run->pool, run->directory, ours[i]);

		if (file_exists(path) && !is_the_recipe(run, path))
			return FAIL_AT(err, run->directory, 0,
				       "is not a results folder, and a run would overwrite its "
				       "\"%s\"; choose another with -o",
				       ours[i]);
	}
	run->results.started = clock_stamp(run->pool);
	return results_draw_id(run->pool, &run->results, err);
}

/* Whether the list has any key of the section that `key`, "[kind name] key", is in. */
static bool has_section_of(const struct settings *list, const char *key)
{
	const char *end = strrchr(key, ']');

	EACH(setting, *list)
		if (end && strncmp(setting->key, key, (size_t)(end - key) + 2) == 0)
			return true;
	return false;
}

/* A new workload only adds points. Any other difference would mix unlike measurements. */
bool folder_check_recipe(const struct run *run, const struct results *stored, const char *directory,
			 struct error *err)
{
	const struct settings *before = &stored->recipe;
	const struct settings *now = &run->recipe->fixed;
	struct strings changes = { 0 };

	EACH(old, *before) {
		const char *value = settings_get(now, old->key, NULL);

		if (!words_equal(value, old->value))
			strings_addf(run->pool, &changes, "%s was %s, and is now %s", old->key,
				     old->value, value ? value : "absent");
	}
	EACH(new, *now) {
		const bool in_workload = words_start_with(new->key, "[workload ");

		/* A default that the stored run lacks is one that a later release brought. */
		if (!settings_find(before, new->key) &&
		    (in_workload ? has_section_of(before, new->key)
				 : recipe_line(run->recipe, new->key) != 0))
			strings_addf(run->pool, &changes, "%s = %s is new", new->key, new->value);
	}
	return !changes.count || FAIL_AT(err, run->recipe->path, 0,
					 "differs from the recipe that %s was measured with:\n  "
					 "%s\nUndo that, or choose another folder with -o",
					 directory, strings_join(run->pool, &changes, "\n  "));
}

static void describe_rig(struct run *run)
{
	const struct recipe *recipe = run->recipe;
	const struct enclosure *chassis = &run->enclosures.items[0];
	struct rig *rig = &run->results.rig;

	rig->name = recipe->name;
	rig->storage = chassis->spec->storage;
	rig->level = recipe->array.level;
	rig->disks_per_array = recipe->array.disks;
	if (rig->storage == STORAGE_DISKS && chassis->record->arrays.count)
		rig->disk_bytes = chassis->record->arrays.items[0].disks.items[0].bytes;
	rig->arrays_per_enclosure = (unsigned)chassis->record->arrays.count;
	if (chassis->spec->bays && recipe->array.disks)
		rig->arrays_per_enclosure = chassis->spec->bays / recipe->array.disks;
}

static bool join_enclosures(struct run *run, struct error *err)
{
	struct results *results = &run->results;

	if (!results->enclosures.count)
		EACH(spec, run->recipe->enclosures)
			*APPEND(run->pool, results->enclosures) =
				(struct enclosure_record){ .name = spec->name,
							   .position = spec->position,
							   .storage = spec->storage };
	if (results->enclosures.count != run->recipe->enclosures.count)
		return FAIL_AT(err, run->recipe->path, 0,
			       "has other enclosures than %s was measured with", run->directory);
	for (size_t i = 0; i < results->enclosures.count; i++)
		*APPEND(run->pool, run->enclosures) =
			(struct enclosure){ .spec = &run->recipe->enclosures.items[i],
					    .record = &results->enclosures.items[i] };
	return true;
}

static bool has_results(const struct run *run)
{
	return file_exists(path_join(run->pool, run->directory, RESULTS_FILE));
}

bool folder_read(struct run *run, struct error *err)
{
	struct results *results = &run->results;

	if (!run->dry && file_is_directory(run->directory) && !folder_lock(run, err))
		return false;
	if (has_results(run) ? !results_load(run->pool, run->directory, results, err) ||
				       !folder_check_recipe(run, results, run->directory, err)
			     : !start_results(run, err))
		return false;
	if (results->rig.storage >= STORAGE_IMPORTED)
		return FAIL_AT(err, run->directory, 0,
			       "holds imported results; choose another folder with -o");
	results->recipe = run->recipe->fixed;
	results->workloads = run->recipe->workloads;
	return join_enclosures(run, err);
}

bool folder_lock(struct run *run, struct error *err)
{
	const int fd = open(run->directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0)
		return FAIL_ERRNO(err, "cannot open %s", run->directory);
	file_close_with(run->pool, fd);
	/* A file system without locks is no reason to refuse. */
	run->folder_is_locked = flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
	return run->folder_is_locked ||
	       FAIL(err, "another rigfit is running in %s", run->directory);
}

bool folder_write(struct run *run, struct error *err)
{
	const char *copy = path_join(run->pool, run->directory, RECIPE_FILE);

	if (!run->folder_is_locked) {
		if (!file_make_directory(run->directory, err) || !folder_lock(run, err))
			return false;
		if (has_results(run))
			return FAIL(err, "another rigfit has just written to %s", run->directory);
	}
	describe_rig(run);
	return results_save(run->directory, &run->results, err) &&
	       (is_the_recipe(run, copy) || file_write(copy, run->recipe->text, err));
}
