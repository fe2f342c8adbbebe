/* Ties a run to the machine's inventory. */
#include "harness/disks/inventory.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "base/os/path.h"
#include "base/words.h"
#include "collectors/inventory/machine.h"
#include "model/predict/changes.h"

/* The device under a path or, if that is not made yet, under its nearest parent. */
static const struct block_device *device_under(const struct run *run, const char *path)
{
	struct stat status;

	while (stat(path, &status) != 0) {
		if (words_equal(path, ".") || words_equal(path, "/"))
			return NULL;
		path = path_directory(run->pool, path);
	}
	return block_by_number(&run->blocks, status.st_dev);
}

static void note_layers(struct run *run, struct array *array, const struct block_device *top)
{
	if (!top)
		return;

	const struct strings stack = block_stack(run->pool, &run->blocks, top);

	EACH(name, stack) {
		const struct block_device *layer = block_by_name(&run->blocks, *name);

		if (layer && !layer->parent && words_start_with(*name, "md"))
			strings_add_once(run->pool, &array->md_names, *name);
		else if (layer && !layer->parent && !layer->slaves.count)
			strings_add_once(run->pool, &array->disk_names, *name);
	}
}

static void note_disks(struct run *run, const struct enclosure *enclosure, struct array *array)
{
	if (array->is_scratch)
		note_layers(run, array,
			    device_under(run, enclosure->spec->directory
						      ? enclosure->spec->directory
						      : run->directory));
	EACH(device, array->devices)
		note_layers(run, array,
			    (*device)->block ? (*device)->block
					     : device_under(run, (*device)->record.path));
}

void inventory_take(struct run *run)
{
	struct strings warnings = { 0 };
	struct machine machine = machine_collect(run->pool, &this_machine, false, &warnings);
	struct machine *stored = &run->results.rig.machine;

	EACH(warning, warnings)
		run_warn(run, "%s", *warning);
	EACH(enclosure, run->enclosures) {
		EACH(array, enclosure->arrays) {
			note_disks(run, enclosure, array);
			EACH(name, array->disk_names)
				if (machine_disk(&machine, *name))
					machine_disk(&machine, *name)->measured = true;
		}
	}
	/* After a manual step the disks are meant to differ. */
	if (run->results.points.count && !run->stage) {
		const struct changes changes = changes_between(run->pool, stored, &machine);

		EACH(change, changes)
			if (change->outdates)
				run_caveat(run, "the machine changed during the run (%s)",
					   change_describe(run->pool, change));
	}
	*stored = machine;
	run->results.rig.is_virtual = machine.is_virtual;
}

static void check_array(struct run *run, const struct enclosure *enclosure,
			const struct array *array)
{
	const struct disk *first = NULL;

	if (enclosure->spec->storage == STORAGE_FILES || !array->devices.count ||
	    !array->devices.items[0]->block)
		return;
	EACH(name, array->disk_names) {
		const struct disk *disk = machine_disk(&run->results.rig.machine, *name);

		if (disk && !isnan(disk->position) && disk->position != enclosure->spec->position)
			run_caveat(run,
				   "the recipe puts \"%s\" at position %u, but disks of it are "
				   "cabled at position %g",
				   enclosure->spec->name, enclosure->spec->position,
				   disk->position);
		if (!disk || !disk->enclosure)
			continue;
		if (first && !words_equal(first->enclosure, disk->enclosure) &&
		    !run->recipe->array.may_span) {
			run_refuse(
				run, array->devices.items[0],
				"is in an array that spans enclosures: %s is in %s, and %s in %s. "
				"Give each its own section, or set [array] span = yes",
				first->name, first->enclosure, disk->name, disk->enclosure);
			return;
		}
		first = disk;
	}
}

void inventory_check_cabling(struct run *run)
{
	EACH(enclosure, run->enclosures)
		EACH(array, enclosure->arrays)
			check_array(run, enclosure, array);
}

void inventory_pin(struct run *run)
{
	const struct machine *machine = &run->results.rig.machine;

	if (!words_equal(run->recipe->sweep.pin, "card"))
		return;
	EACH(enclosure, run->enclosures) {
		EACH(array, enclosure->arrays) {
			const struct disk *disk =
				array->disk_names.count
					? machine_disk(machine, array->disk_names.items[0])
					: NULL;
			const struct card *card = disk ? machine_card(machine, disk->card) : NULL;

			if (card && card->local_cpus &&
			    !card->local_cpus[strspn(card->local_cpus, "0123456789,-")])
				array->cpus = card->local_cpus;
			else
				run_caveat(run,
					   "fio was not pinned for \"%s\", since its card's NUMA "
					   "node is unknown",
					   enclosure->spec->name);
		}
	}
}
