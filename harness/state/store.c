/* What a run has stored so far. */
#include "harness/state/store.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>

#include "base/os/clock.h"
#include "base/os/file.h"
#include "base/os/path.h"
#include "base/words.h"
#include "formats/profile_file.h"
#include "formats/results_file.h"
#include "harness/state/amend.h"

#define RECIPE_FILE "recipe.ini"

static bool is_the_recipe(struct pool *pool, const struct recipe *recipe, const char *path)
{
	return words_equal(path_resolve(pool, path), path_resolve(pool, recipe->path));
}

static bool start_results(struct store *store, const struct recipe *recipe, struct error *err)
{
	static const char *const ours[] = { RECIPE_FILE, POINTS_DIRECTORY, PROBES_DIRECTORY,
					    PROFILE_FILE, "report.html" };

	for (size_t i = 0; i < COUNT_OF(ours); i++) {
		const char *path = path_join(store->pool, store->directory, ours[i]);

		if (file_exists(path) && !is_the_recipe(store->pool, recipe, path))
			return FAIL_AT(err, store->directory, 0,
				       "is not a results folder, and a run would overwrite its "
				       "\"%s\"; choose another with -o",
				       ours[i]);
	}
	store->results.started = clock_stamp(store->pool);
	return results_draw_id(store->pool, &store->results, err);
}

static void describe_rig(struct results *results, const struct recipe *recipe)
{
	const struct recipe_enclosure *spec = recipe->enclosures.items;
	const struct enclosure_record *chassis = results->enclosures.items;
	struct rig *rig = &results->rig;

	rig->name = recipe->name;
	rig->storage = spec->storage;
	rig->limits = recipe->limits;
	rig->level = recipe->array.level;
	rig->disks_per_array = recipe->array.disks;
	if (rig->storage == STORAGE_DISKS && chassis->arrays.count)
		rig->disk_bytes = chassis->arrays.items[0].disks.items[0].bytes;
	rig->arrays_per_enclosure = (unsigned)chassis->arrays.count;
	if (spec->bays && recipe->array.disks)
		rig->arrays_per_enclosure = spec->bays / recipe->array.disks;
}

static bool has_results(const struct store *store)
{
	return file_exists(path_join(store->pool, store->directory, RESULTS_FILE));
}

bool store_read(struct store *store, const struct task *task, struct error *err)
{
	const struct recipe *recipe = task->recipe;
	struct results *results = &store->results;

	if (!task->dry && file_is_directory(store->directory) && !store_lock(store, err))
		return false;
	if (has_results(store)
		    ? !results_load(store->pool, store->directory, results, err) ||
			      !amend_check(store->pool, recipe, results, store->directory, err)
		    : !start_results(store, recipe, err))
		return false;
	if (results->rig.storage >= STORAGE_IMPORTED)
		return FAIL_AT(err, store->directory, 0,
			       "holds imported results; choose another folder with -o");
	amend_results(store->pool, recipe, results, store->directory);
	return true;
}

bool store_lock(struct store *store, struct error *err)
{
	const int fd = open(store->directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0)
		return FAIL_ERRNO(err, "cannot open %s", store->directory);
	file_close_with(store->pool, fd);
	/* A file system without locks is no reason to refuse. */
	store->is_locked = flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
	return store->is_locked || FAIL(err, "another rigfit is running in %s", store->directory);
}

bool store_save(const struct store *store, struct error *err)
{
	return results_save(store->directory, &store->results, err);
}

bool store_begin(struct store *store, const struct recipe *recipe, struct error *err)
{
	const char *copy = path_join(store->pool, store->directory, RECIPE_FILE);

	if (!store->is_locked) {
		if (!file_make_directory(store->directory, err) || !store_lock(store, err))
			return false;
		if (has_results(store))
			return FAIL(err, "another rigfit has just written to %s", store->directory);
	}
	describe_rig(&store->results, recipe);
	return store_save(store, err) &&
	       (is_the_recipe(store->pool, recipe, copy) || file_write(copy, recipe->text, err));
}
