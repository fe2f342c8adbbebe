/* Ties a run to the machine's inventory. */
#include "harness/disks/inventory.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "base/os/path.h"
#include "base/words.h"
#include "collectors/inventory/machine.h"
#include "harness/disks/fitness.h"
#include "model/data/links.h"
#include "model/predict/changes.h"

/* The device under a path or, if that is not made yet, under its nearest parent. */
static const struct block_device *device_under(const struct claim *claim, const char *path)
{
	struct stat status;

	while (stat(path, &status) != 0) {
		if (words_equal(path, ".") || words_equal(path, "/"))
			return NULL;
		path = path_directory(claim->pool, path);
	}
	return block_by_number(&claim->blocks, status.st_dev);
}

static void note_layers(const struct claim *claim, struct array *array,
			const struct block_device *top)
{
	if (!top)
		return;

	const struct strings stack = block_stack(claim->pool, &claim->blocks, top);

	array->sector_bytes =
		(unsigned)fmax(block_queue(claim->pool, &this_machine, top, "logical_block_size"),
			       array->sector_bytes);
	array->cannot_poll =
		array->cannot_poll || block_queue(claim->pool, &this_machine, top, "io_poll") == 0;
	EACH(name, stack) {
		const struct block_device *layer = block_by_name(&claim->blocks, *name);

		if (layer && !layer->parent && words_start_with(*name, "md"))
			strings_add_once(claim->pool, &array->md_names, *name);
		else if (layer && !layer->parent && !layer->slaves.count)
			strings_add_once(claim->pool, &array->disk_names, *name);
		else if (layer && !layer->parent)
			array->is_opaque = true;
	}
}

static void note_disks(const struct claim *claim, const char *directory,
		       const struct enclosure *enclosure, struct array *array)
{
	if (array->is_scratch)
		note_layers(claim, array,
			    device_under(claim, enclosure->spec->directory
							? enclosure->spec->directory
							: directory));
	EACH(device, array->devices)
		note_layers(claim, array,
			    (*device)->block ? (*device)->block
					     : device_under(claim, (*device)->record.path));
}

static void mark_measured(const struct machine *machine, const char *name)
{
	struct disk *disk = machine_disk(machine, name);

	if (!disk)
		return;
	disk->measured = true;
	EACH(route, disk->routes)
		route->measured = route->measured || words_equal(route->name, name);
}

static void warn_of_links(struct pool *pool, const struct machine *machine,
			  struct progress *progress)
{
	const struct strings degraded = links_degraded(pool, machine, true);

	EACH(sentence, degraded)
		progress_caveat(progress, "%s", *sentence);
}

void inventory_take(struct claim *claim, struct store *store, const char *fio_version,
		    struct progress *progress)
{
	struct strings warnings = { 0 };
	struct machine machine =
		machine_collect(claim->pool, &this_machine,
				&(struct collect_options){ .fio_version = fio_version }, &warnings);
	struct machine *stored = &store->results.rig.machine;

	EACH(warning, warnings)
		progress_warn(progress, "%s", *warning);
	EACH(enclosure, claim->enclosures) {
		EACH(array, enclosure->arrays) {
			note_disks(claim, store->directory, enclosure, array);
			EACH(name, array->disk_names)
				mark_measured(&machine, *name);
		}
	}
	warn_of_links(claim->pool, &machine, progress);
	fitness_check(claim, &machine, progress);
	/* After a manual step the disks are meant to differ. */
	if (store->results.points.count && claim->enclosures.items[0].arrays.count) {
		const struct changes changes = changes_between(claim->pool, stored, &machine);

		EACH(change, changes)
			if (change->outdates)
				progress_caveat(progress, "the machine changed during the run (%s)",
						change_describe(claim->pool, change));
	}
	*stored = machine;
	store->results.rig.is_virtual = machine.is_virtual;
}

static bool is_on_several_paths(const struct array *array, const struct disk *disk)
{
	size_t count = 0;

	EACH(path, disk->paths)
		count += strings_contain(&array->disk_names, *path);
	return count > 1;
}

static void check_array(struct claim *claim, bool may_span, const struct machine *machine,
			struct progress *progress, const struct enclosure *enclosure,
			const struct array *array)
{
	const struct disk *first = NULL;

	if (enclosure->spec->storage == STORAGE_FILES || !array->devices.count ||
	    !array->devices.items[0]->block)
		return;
	EACH(name, array->disk_names) {
		const struct disk *disk = machine_disk(machine, *name);

		/* Under a multipath map, requests take all its paths; the nearest names the
		 * position. */
		const double position =
			!disk ? NAN
			      : disk_route(disk, is_on_several_paths(array, disk) ? NULL : *name)
					.position;

		if (!isnan(position) && position != enclosure->spec->position)
			progress_caveat(
				progress,
				"the recipe puts \"%s\" at position %u, but disks of it are "
				"cabled at position %g",
				enclosure->spec->name, enclosure->spec->position, position);
		if (!disk || !disk->enclosure)
			continue;
		if (first && !words_equal(first->enclosure, disk->enclosure) && !may_span) {
			claim_refuse(
				claim, array->devices.items[0],
				"is in an array that spans enclosures: %s is in %s, and %s in %s. "
				"Give each its own section, or set [array] span = yes",
				first->name, first->enclosure, disk->name, disk->enclosure);
			return;
		}
		first = disk;
	}
}

void inventory_check_cabling(struct claim *claim, const struct recipe *recipe,
			     const struct machine *machine, struct progress *progress)
{
	EACH(enclosure, claim->enclosures)
		EACH(array, enclosure->arrays)
			check_array(claim, recipe->array.may_span, machine, progress, enclosure,
				    array);
}

void inventory_pin(struct claim *claim, const struct machine *machine, struct progress *progress)
{
	EACH(enclosure, claim->enclosures) {
		EACH(array, enclosure->arrays) {
			const struct disk *disk =
				array->disk_names.count
					? machine_disk(machine, array->disk_names.items[0])
					: NULL;
			const struct card *card =
				disk ? machine_card(
					       machine,
					       disk_route(disk, array->disk_names.items[0]).card)
				     : NULL;

			if (card && card->local_cpus &&
			    !card->local_cpus[strspn(card->local_cpus, "0123456789,-")])
				array->cpus = card->local_cpus;
			else
				progress_caveat(
					progress,
					"fio was not pinned for \"%s\", since its card's NUMA "
					"node is unknown",
					enclosure->spec->name);
		}
	}
}
