/* Surveys, builds and takes down the storage of a run. */
#include "harness/disks/storage.h"

#include "harness/disks/labels.h"
#include "harness/disks/md.h"
#include "harness/disks/purge.h"

static const struct storage_ops *const kinds[] = {
	[STORAGE_FILES] = &storage_files,
	[STORAGE_TARGETS] = &storage_targets,
	[STORAGE_DISKS] = &storage_disks,
	[STORAGE_REMOTE] = &storage_remote,
};

bool storage_survey(const struct survey *s, unsigned stage, struct error *err)
{
	s->claim->blocks = block_read(s->claim->pool, &this_machine);
	EACH(enclosure, s->claim->enclosures)
		if (enclosure->spec->stage == stage &&
		    !kinds[enclosure->spec->storage]->survey(s, enclosure, err))
			return false;
	return true;
}

bool storage_build(const struct build *b, struct claim *claim, struct error *err)
{
	EACH(enclosure, claim->enclosures)
		if (enclosure->arrays.count &&
		    !kinds[enclosure->spec->storage]->build(b, enclosure, err))
			return false;
	return true;
}

bool storage_purge(const struct build *b, struct claim *claim, struct error *err)
{
	struct array_refs arrays = { 0 };

	if (!recipe_purges(b->recipe))
		return true;
	EACH(enclosure, claim->enclosures) {
		const struct storage_ops *kind = kinds[enclosure->spec->storage];
		const struct array_refs unbuilt = storage_unbuilt(b->pool, enclosure);

		EACH(array, unbuilt) {
			if (kind->before_purge && !kind->before_purge(b, *array, err))
				return false;
			if (kind->after_purge)
				*APPEND(b->pool, arrays) = *array;
		}
	}
	if (!purge_arrays(b, &arrays, err))
		return false;
	EACH(enclosure, claim->enclosures) {
		const struct storage_ops *kind = kinds[enclosure->spec->storage];

		if (enclosure->arrays.count && kind->after_purge &&
		    !kind->after_purge(b, enclosure, err))
			return false;
	}
	return true;
}

void storage_clear_labels(const struct claim *claim, struct progress *progress)
{
	const struct arrays arrays = claim_arrays(claim->pool, claim);
	struct error err;

	EACH(array, arrays) {
		if (!array->path || !array->devices.count)
			continue;

		const int held = array->claim >= 0 ? array->claim : array->devices.items[0]->claim;

		if ((held >= 0 || array->is_file) && !labels_clear_array(array->path, held, &err))
			progress_warn(progress, "%s", err.message);
	}
}

bool storage_take_down(struct claim *claim, struct store *store, enum take_down how,
		       struct progress *progress)
{
	struct error err;
	bool ok = true;

	claim_close_all(claim);
	EACH(record, store->results.enclosures) {
		if (record->arrays.count && kinds[record->storage]->take_down &&
		    !kinds[record->storage]->take_down(store, record, how, &err)) {
			progress_warn(progress, "%s", err.message);
			ok = false;
		}
	}
	return ok;
}

/* Other runs on the same disks may have made arrays of their own, which the UUIDs tell apart. */
bool storage_remove_leftovers(struct claim *claim, struct store *store, struct progress *progress,
			      struct error *err)
{
	EACH(record, store->results.enclosures) {
		EACH(array, record->arrays) {
			const struct md_traces traces = md_find(claim->pool, array);

			EACH(disk, array->disks)
				if ((traces.members.count || traces.holders.count) &&
				    !claim_lock(claim, disk->id))
					return FAIL(err, "%s is being measured by another rigfit",
						    disk->path);
			if (traces.members.count || traces.holders.count)
				progress_note(progress, "removing %s from %s", array->name,
					      strings_join(claim->pool, &traces.members, ", "));
		}
	}
	return (storage_take_down(claim, store, TAKE_DOWN_FOR_GOOD, progress) ||
		FAIL(err, "not all could be taken down")) &&
	       store_save(store, err);
}
