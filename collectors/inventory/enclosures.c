/* Which enclosure a thing is in, and each enclosure's position in its chain. */
#include <math.h>
#include <string.h>

#include "base/os/path.h"
#include "base/words.h"
#include "collectors/inventory/collection.h"

#define TEXT(...) sysroot_text(c->pool, c->root, __VA_ARGS__)

struct shelf *collection_shelf(struct collection *c, const char *id, const char *card)
{
	struct shelf *shelf = machine_shelf(c->machine, id);

	if (!shelf) {
		shelf = APPEND(c->pool, c->machine->shelves);
		*shelf = (struct shelf){ .id = id, .card = card, .position = NAN, .bays = NAN };
	}
	return shelf;
}

/* Firmware that does not know writes zeros. */
static const char *valid_id(const char *text)
{
	const bool is_number = text && words_start_with(text, "0x") &&
			       !text[2 + strspn(text + 2, "0123456789abcdef")];

	return is_number && text[strspn(text, "0x")] ? text : NULL;
}

const char *collection_enclosure_of(struct collection *c, const char *scsi_device, double *bay)
{
	const struct strings entries = sysroot_list(c->pool, c->root, "%s", scsi_device);
	const char *end_device = path_directory(c->pool, path_directory(c->pool, scsi_device));
	const char *sas =
		pool_printf(c->pool, "%s/sas_device/%s", end_device, path_name(end_device));
	const char *id = valid_id(TEXT("%s/enclosure/%s/id", scsi_device, path_name(scsi_device)));

	*bay = sysroot_number(c->pool, c->root, "%s/bay_identifier", sas);
	EACH(entry, entries) {
		const char *slot =
			words_start_with(*entry, "enclosure_device:")
				? sysroot_resolve(c->pool, c->root, "%s/%s", scsi_device, *entry)
				: NULL;

		if (slot) {
			id = valid_id(TEXT("%s/id", path_directory(c->pool, slot)));
			if (isnan(*bay))
				*bay = sysroot_number(c->pool, c->root, "%s/slot", slot);
		}
	}
	return id ? id : valid_id(TEXT("%s/enclosure_identifier", sas));
}

/* An expander with no device of its own lies in the enclosure that it fans out into. */
static void place_bare_expanders(const struct machine *machine)
{
	for (size_t i = machine->expanders.count; i-- > 0;) {
		struct expander *bare = &machine->expanders.items[i];

		EACH(a, machine->expanders)
			EACH(b, machine->expanders)
				if (!bare->enclosure && a < b &&
				    words_equal(a->parent, bare->name) &&
				    words_equal(b->parent, bare->name) &&
				    words_equal(a->enclosure, b->enclosure))
					bare->enclosure = a->enclosure;
	}
}

/*
 * Counts the other enclosures between an expander and the card. An expander that cannot be placed
 * may be an enclosure of its own or a part of the next, so nothing behind it has a position.
 */
static double position_behind(const struct machine *machine, const struct expander *expander,
			      const char **upstream)
{
	double position = 0;

	*upstream = NULL;
	for (const struct expander *parent;
	     (parent = machine_expander(machine, expander->parent)) && parent < expander;
	     expander = parent) {
		if (!parent->enclosure || !expander->enclosure)
			return NAN;
		if (!words_equal(parent->enclosure, expander->enclosure) && position++ == 0)
			*upstream = parent->enclosure;
	}
	return position;
}

void collect_positions(struct collection *c)
{
	const struct machine *machine = c->machine;
	const char *upstream;

	place_bare_expanders(machine);
	/* With two paths, often cabled in opposite directions, the nearer one counts. */
	EACH(expander, machine->expanders) {
		struct shelf *shelf = expander->enclosure ? collection_shelf(c, expander->enclosure,
									     expander->card)
							  : NULL;
		const double position = position_behind(machine, expander, &upstream);

		if (!shelf)
			continue;
		if (!shelf->model) {
			shelf->model = expander->model;
			shelf->firmware = expander->firmware;
		}
		if (!isnan(position) && !(shelf->position <= position)) {
			shelf->position = position;
			shelf->card = expander->card;
			shelf->upstream = upstream;
		}
	}
	EACH(disk, machine->disks) {
		const struct expander *expander = machine_expander(machine, disk->expander);

		/* Without its SES links, a disk lies in the enclosure of its expander. */
		if (expander && !disk->enclosure)
			disk->enclosure = expander->enclosure;

		struct shelf *shelf =
			disk->enclosure ? collection_shelf(c, disk->enclosure, disk->card) : NULL;

		if (expander)
			disk->position = shelf ? shelf->position
					       : position_behind(machine, expander, &upstream);
		else if (disk->expander_depth == 0)
			disk->position = 0;
		if (shelf && disk->expander_depth == 0)
			shelf->position = 0;
		EACH(route, disk->routes) {
			const struct expander *own = machine_expander(machine, route->expander);

			route->position = own && disk->routes.count > 1
						  ? position_behind(machine, own, &upstream)
						  : disk->position;
		}
	}
}
