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

double pcie_bytes_per_s(const struct pcie_link *link)
{
	const double payload = link->speed_gts < 8 ? 8 / 10.0 : 128 / 130.0;

	return link->speed_gts * 1e9 / 8 * payload * link->width;
}

double sas_bytes_per_s(const struct sas_port *port)
{
	const double payload = port->lane_gbit > 12 ? 128 / 150.0 : 8 / 10.0;

	return port->lane_gbit * 1e9 / 8 * payload * port->width;
}

const char *pcie_describe(struct pool *pool, const struct pcie_link *link)
{
	if (isnan(link->speed_gts + link->width))
		return NULL;

	const char *now = pool_printf(pool, "PCIe %g GT/s x%g", link->speed_gts, link->width);

	if (link->max_speed_gts > link->speed_gts || link->max_width > link->width)
		return pool_printf(pool, "%s (could do %g GT/s x%g)", now, link->max_speed_gts,
				   link->max_width);
	return now;
}

const char *sas_describe(struct pool *pool, const struct sas_port *port)
{
	return isnan(port->width + port->lane_gbit)
		       ? NULL
		       : pool_printf(pool, "%g x %g Gbit", port->width, port->lane_gbit);
}
