/* `files =`: scratch files that stand in for arrays. */
#include <fcntl.h>
#include <gsl/gsl_rng.h>
#include <math.h>
#include <unistd.h>

#include "base/os/file.h"
#include "base/os/interrupt.h"
#include "base/os/path.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/results_file.h"
#include "harness/disks/kind.h"

static const char *scratch_directory(const struct store *store,
				     const struct enclosure_record *record)
{
	return results_scratch_directory(store->pool, store->directory, &store->results, record);
}

static bool survey(const struct survey *s, struct enclosure *enclosure, struct error *err)
{
	const struct recipe_enclosure *spec = enclosure->spec;

	if (spec->directory && !file_is_directory(spec->directory))
		return FAIL_AT(err, s->task->recipe->path, spec->line,
			       "directory: %s is not a folder", spec->directory);
	enclosure->record->directory =
		spec->directory ? path_resolve(s->claim->pool, spec->directory) : NULL;
	claim_add_arrays(s->claim, enclosure, spec->files.count);
	EACH(array, enclosure->arrays) {
		array_record_reset(array->record);
		array->bytes = spec->files.bytes;
		array->is_scratch = true;
	}
	return true;
}

/* Random data: a hole is read without I/O, and zeros may be compressed away. */
static bool fill(struct pool *pool, const struct progress *progress, const struct array *array,
		 gsl_rng *random, struct error *err)
{
	uint32_t *block = pool_alloc(pool, 1, MIB);
	const int fd = open(array->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);

	if (fd < 0)
		return FAIL_ERRNO(err, "cannot make %s", array->path);
	file_close_with(pool, fd);
	for (uint64_t done = 0; done < array->bytes; done += MIB) {
		progress_show(progress, "filling scratch files", NAN, 0);
		if (!interrupt_check(err))
			return false;
		for (size_t i = 0; i < MIB / sizeof(*block); i++)
			block[i] = (uint32_t)gsl_rng_get(random);
		if (!file_write_all(fd, block, MIB))
			return FAIL_ERRNO(err, "cannot fill %s", array->path);
	}
	if (fsync(fd) != 0)
		return FAIL_ERRNO(err, "cannot fill %s", array->path);
	posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
	return true;
}

static bool fill_all(const struct build *b, struct enclosure *enclosure, const char *directory,
		     struct error *err)
{
	gsl_rng *random = gsl_rng_alloc(gsl_rng_taus2);
	bool ok = true;

	gsl_rng_set(random, enclosure->spec->position + 1);
	for (unsigned i = 0; ok && i < enclosure->used; i++) {
		struct array *array = &enclosure->arrays.items[i];
		struct pool scratch = { 0 };

		array->path = path_join(b->pool, directory, array->name);
		ok = fill(&scratch, b->progress, array, random, err);
		pool_free(&scratch);
		if (ok)
			storage_judge_file(b, enclosure, array);
	}
	gsl_rng_free(random);
	return ok;
}

static bool build(const struct build *b, struct enclosure *enclosure, struct error *err)
{
	const char *directory = scratch_directory(b->store, enclosure->record);
	const double needed = (double)enclosure->spec->files.bytes * enclosure->used;

	if (!file_remove_directory(directory, err) || !file_make_directory(directory, err))
		return false;

	const double free_bytes = (double)file_free_bytes(directory);
	const char *absolute = path_resolve(b->pool, directory);

	if (!absolute)
		return FAIL_ERRNO(err, "cannot open %s", directory);
	if (needed > free_bytes)
		return FAIL(err,
			    "not enough space in %s: the files of \"%s\" need %s, and %s is free",
			    path_directory(b->pool, directory), enclosure->spec->name,
			    units_bytes(b->pool, needed), units_bytes(b->pool, free_bytes));
	progress_note(b->progress, "filling %s of %s for \"%s\"",
		      words_count(b->pool, enclosure->used, "scratch file"),
		      units_bytes(b->pool, (double)enclosure->spec->files.bytes),
		      enclosure->spec->name);
	return fill_all(b, enclosure, absolute, err);
}

static bool take_down(const struct store *store, struct enclosure_record *record,
		      enum take_down how, struct error *err)
{
	(void)how;
	return file_remove_directory(scratch_directory(store, record), err);
}

const struct storage_ops storage_files = { .survey = survey,
					   .build = build,
					   .take_down = take_down };
