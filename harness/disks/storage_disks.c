/* `disks =`: rigfit builds md arrays on them, and takes those down again. */
#include <sys/random.h>

#include "base/os/interrupt.h"
#include "base/os/process.h"
#include "base/words.h"
#include "collectors/mdstat.h"
#include "harness/disks/devices.h"
#include "harness/disks/guard.h"
#include "harness/disks/kind.h"
#include "harness/disks/labels.h"
#include "harness/disks/md.h"

static bool is_bare(const struct recipe *recipe)
{
	return words_equal(recipe->array.level, "none");
}

static bool survey(const struct survey *s, struct enclosure *enclosure, struct error *err)
{
	if (!devices_survey(s, enclosure, s->task->recipe->array.disks, err))
		return false;
	/* An upper bound will do until the array is built. */
	EACH(array, enclosure->arrays) {
		const struct rig rig = { .level = s->task->recipe->array.level,
					 .disks_per_array = s->task->recipe->array.disks };
		uint64_t least = UINT64_MAX;
		uint64_t sum = 0;

		EACH(device, array->devices) {
			least = MIN_OF(least, (*device)->record.bytes);
			sum += (*device)->record.bytes;
		}
		array->bytes = !sum || words_equal(rig.level, "0")
				       ? sum
				       : (uint64_t)((double)least * rig_data_disks(&rig));
		array->owns_disks = true;
		array->cannot_poll = !is_bare(s->task->recipe);
	}
	return is_bare(s->task->recipe) || s->task->dry || process_find(s->claim->pool, "mdadm") ||
	       FAIL(err, "mdadm is not installed, or not on PATH; on Debian: apt install mdadm");
}

static void release_members(const struct array *array)
{
	EACH(device, array->devices)
		claim_close(&(*device)->claim);
}

/* The md device, if the array runs with all its members. */
static const char *running_whole(struct pool *pool, const struct array *array)
{
	const struct md_traces traces = md_find(pool, array->record);
	const struct md_arrays running = mdstat_read(pool, &this_machine);
	const struct md_array *md =
		traces.holders.count == 1 ? mdstat_find(&running, traces.holders.items[0]) : NULL;

	return md && md->active && md->members.count == array->devices.count && !md->faulty.count
		       ? md->name
		       : NULL;
}

/* Adopting saves the hours of a sync and of preconditioning. Anything less than whole is made anew.
 */
static const char *adopt(const struct build *b, const struct array *array)
{
	struct error ignored;

	if (array->record->state == ARRAY_PLANNED)
		return NULL;

	const char *md_name = running_whole(b->pool, array);
	const struct md_traces traces = md_find(b->pool, array->record);

	if (md_name || traces.members.count != array->devices.count)
		return md_name;
	release_members(array);
	if (md_stop(b->pool, array->record, &ignored) &&
	    md_assemble(b->pool, array->record, &traces, &ignored))
		return running_whole(b->pool, array);
	return NULL;
}

static bool put_to_use(const struct build *b, struct array *array, const char *md_name,
		       struct error *err)
{
	if (!md_name)
		return FAIL(err, "%s does not run with all its disks; see /proc/mdstat",
			    array->name);
	const struct block_device *md =
		block_read_named(b->pool, &this_machine, &(struct strings){ &md_name, 1 }).items;

	array->path = md->node;
	array->bytes = md->bytes;
	strings_add(b->pool, &array->md_names, md_name);

	if (!md_tune(b->pool, &b->recipe->array, array->record, md_name, err))
		return false;
	array->claim = claim_open(md->node);
	if (array->claim < 0)
		return FAIL_ERRNO(err, "cannot claim %s", md->node);
	return labels_clear_array(array->path, array->claim, err);
}

static bool draw_uuid(struct pool *pool, struct array_record *record, struct error *err)
{
	uint16_t p[8];

	if (getrandom(p, sizeof(p), 0) != sizeof(p))
		return FAIL_ERRNO(err, "cannot draw a UUID");
	record->uuid = pool_printf(pool, "%04x%04x-%04x-%04x-%04x-%04x%04x%04x", p[0], p[1], p[2],
				   p[3], p[4], p[5], p[6], p[7]);
	return true;
}

/* Removes what there is of the array, and claims its disks again. */
static bool clear(const struct build *b, struct array *array, struct error *err)
{
	if (!array->record->uuid)
		return true;
	claim_close(&array->claim);
	release_members(array);
	if (!md_remove(b->pool, array->record, err))
		return false;
	array->path = NULL;
	array->md_names.count = 0;
	if (array->record->state != ARRAY_PLANNED)
		array_record_reset(array->record);
	EACH(device, array->devices) {
		(*device)->claim = claim_open((*device)->record.path);
		if ((*device)->claim < 0)
			return FAIL_ERRNO(err, "cannot claim %s", (*device)->listed);
	}
	return true;
}

/* An array for the trial alone is never synced, and stays planned. */
static bool create(const struct build *b, struct array *array, bool for_trial, struct error *err)
{
	const char *skip = recipe_reason_to_skip_sync(b->recipe);
	struct array_record *record = array->record;

	EACH(device, array->devices)
		if ((for_trial || !words_equal(b->recipe->prepare.purge, "zero")) &&
		    !labels_clear_member(*device, b->recipe->array.chunk_bytes, err))
			return false;
	if (!interrupt_check(err) ||
	    !md_create(b->pool, &b->recipe->array, array,
		       (skip || for_trial) && !words_equal(b->recipe->array.level, "0"), err) ||
	    !put_to_use(b, array, running_whole(b->pool, array), err))
		return false;
	if (for_trial)
		return true;
	settings_set(b->pool, &record->settings, "first_sync",
		     skip ? pool_printf(b->pool, "skipped: %s", skip) : "waited for");
	record->state = ARRAY_BUILT;
	return store_save(b->store, err);
}

static bool create_all(const struct build *b, const struct enclosure *enclosure, bool for_trial,
		       struct error *err)
{
	const struct array_refs arrays = storage_unbuilt(b->pool, enclosure);

	if (!arrays.count)
		return true;
	EACH(array, arrays)
		if (!(*array)->record->uuid && !draw_uuid(b->pool, (*array)->record, err))
			return false;
	/* Stored first: whenever the run dies, it knows each array that it may have made. */
	if (!store_save(b->store, err))
		return false;
	progress_note(b->progress, "creating %s in \"%s\"%s",
		      words_count(b->pool, arrays.count,
				  pool_printf(b->pool, "RAID-%s array", b->recipe->array.level)),
		      enclosure->spec->name, for_trial ? ", for a trial" : "");
	EACH(array, arrays)
		if (!create(b, *array, for_trial, err))
			return FAIL_WITHIN(err, "%s", (*array)->name);
	return true;
}

static bool build(const struct build *b, struct enclosure *enclosure, struct error *err)
{
	bool purge_has_begun = false;
	size_t adopted = 0;

	if (is_bare(b->recipe))
		return storage_targets.build(b, enclosure, err);
	for (unsigned i = 0; i < enclosure->used; i++) {
		struct array *array = &enclosure->arrays.items[i];
		const char *md_name = adopt(b, array);

		if (md_name ? !guard_own_array(b->pool, md_name, err) ||
				      !put_to_use(b, array, md_name, err)
			    : !clear(b, array, err))
			return false;
		if (!interrupt_check(err))
			return false;
		adopted += md_name != NULL;
		purge_has_begun = purge_has_begun || (!md_name && array->record->purged_bytes);
	}
	if (adopted)
		progress_note(b->progress, "adopted %s in \"%s\"",
			      words_count(b->pool, adopted, "array"), enclosure->spec->name);
	if (!recipe_purges(b->recipe))
		return create_all(b, enclosure, false, err);
	return !b->for_trial || purge_has_begun || create_all(b, enclosure, true, err);
}

static bool after_purge(const struct build *b, struct enclosure *enclosure, struct error *err)
{
	return is_bare(b->recipe) ? storage_targets.after_purge(b, enclosure, err)
				  : create_all(b, enclosure, false, err);
}

static bool has_valid_points(const struct results *results)
{
	EACH(point, results->points)
		if (!point->invalid)
			return true;
	return false;
}

static bool take_down(const struct store *store, struct enclosure_record *record,
		      enum take_down how, struct error *err)
{
	struct error later;
	bool ok = true;

	EACH(array, record->arrays) {
		if (!array->uuid)
			continue;
		if (how == TAKE_DOWN_FOR_NOW && array->state != ARRAY_PLANNED) {
			ok = md_stop(store->pool, array, ok ? err : &later) && ok;
		} else if (!md_remove(store->pool, array, ok ? err : &later)) {
			ok = false;
		} else {
			if (how == TAKE_DOWN_FOR_GOOD)
				array_record_reset(array);
			/* No point was measured on it, so the recipe may describe another. */
			if (!has_valid_points(&store->results))
				array->uuid = NULL;
		}
	}
	return ok;
}

const struct storage_ops storage_disks = { survey, build, clear, after_purge, take_down };
