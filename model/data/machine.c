/* A machine's storage hardware. */
#include "model/data/machine.h"

#include <math.h>

#include "base/words.h"

const char *const card_kind_names[] = { "other", "scsi", "sas", "raid", "sata", "nvme", NULL };

struct card *machine_card(const struct machine *machine, const char *address)
{
	EACH(card, machine->cards)
		if (address && words_equal(card->address, address))
			return card;
	return NULL;
}

struct expander *machine_expander(const struct machine *machine, const char *name)
{
	EACH(expander, machine->expanders)
		if (name && words_equal(expander->name, name))
			return expander;
	return NULL;
}

struct shelf *machine_shelf(const struct machine *machine, const char *id)
{
	EACH(shelf, machine->shelves)
		if (id && words_equal(shelf->id, id))
			return shelf;
	return NULL;
}

struct disk *machine_disk(const struct machine *machine, const char *name)
{
	EACH(disk, machine->disks)
		if (strings_contain(&disk->paths, name))
			return disk;
	return NULL;
}

bool disk_is_free(const struct disk *disk)
{
	return !disk->in_use || disk->free_map;
}

struct route disk_route(const struct disk *disk, const char *name)
{
	struct route route = { name ? name : disk->name, .port = { .width = NAN, .lane_gbit = NAN },
			       .position = NAN };

	EACH(known, disk->routes)
		if (words_equal(known->name, route.name))
			return *known;
	if (words_equal(route.name, disk->name)) {
		route.card = disk->card;
		route.expander = disk->expander;
		route.position = disk->position;
	}
	return route;
}

double pcie_bytes_per_s(const struct pcie_link *link)
{
	const double payload = link->speed_gts < 8 ? 8 / 10.0 : 128 / 130.0;

	return link->speed_gts * 1e9 / 8 * payload * link->width;
}

double sas_lane_bytes_per_s(double gbit)
{
	return gbit * 1e9 / 8 * (gbit > 12 ? 128 / 150.0 : 8 / 10.0);
}

/* Older files have only the slowest lane. */
double sas_bytes_per_s(const struct sas_port *port)
{
	return port->bytes_per_s > 0 ? port->bytes_per_s
				     : sas_lane_bytes_per_s(port->lane_gbit) * port->width;
}

static bool has_unequal_lanes(const struct sas_port *port)
{
	return port->bytes_per_s > 1.01 * sas_lane_bytes_per_s(port->lane_gbit) * port->width;
}

bool sas_is_degraded(const struct sas_port *port)
{
	return port->dead_lanes || has_unequal_lanes(port);
}

bool pcie_is_degraded(const struct pcie_link *link)
{
	return link->max_speed_gts > link->speed_gts || link->max_width > link->width;
}

const char *pcie_describe(struct pool *pool, const struct pcie_link *link)
{
	if (isnan(link->speed_gts + link->width))
		return NULL;

	const char *now = pool_printf(pool, "PCIe %g GT/s x%g", link->speed_gts, link->width);

	if (pcie_is_degraded(link))
		return pool_printf(pool, "%s (could do %g GT/s x%g)", now,
				   fmax(link->max_speed_gts, link->speed_gts),
				   fmax(link->max_width, link->width));
	return now;
}

const char *sas_describe(struct pool *pool, const struct sas_port *port)
{
	if (isnan(port->width + port->lane_gbit))
		return NULL;
	return pool_printf(
		pool,
		has_unequal_lanes(port) ? "%g lanes, the slowest at %g Gbit%s" : "%g x %g Gbit%s",
		port->width, port->lane_gbit,
		port->dead_lanes ? pool_printf(pool, " (and %s)",
					       words_count(pool, port->dead_lanes, "dead lane"))
				 : "");
}
