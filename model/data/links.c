/* The links that a request crosses between a disk and the CPU. */
#include "model/data/links.h"

#include <math.h>

#include "base/words.h"

#define MOST_POSITION 1000

static void add_sas(struct pool *pool, struct links *links, enum link_kind kind, const char *name,
		    const struct sas_port *port)
{
	if (sas_bytes_per_s(port) > 0)
		*APPEND(pool, *links) =
			(struct link){ kind, name, sas_describe(pool, port), sas_bytes_per_s(port),
				       sas_is_degraded(port) };
}

static void add_pcie(struct pool *pool, struct links *links, enum link_kind kind, const char *name,
		     struct pcie_link link, bool faces_up)
{
	/* A port that faces down may well be wider than the card in it. */
	if (!faces_up)
		link.max_speed_gts = link.max_width = NAN;
	if (pcie_bytes_per_s(&link) > 0)
		*APPEND(pool, *links) =
			(struct link){ kind, name, pcie_describe(pool, &link),
				       pcie_bytes_per_s(&link), pcie_is_degraded(&link) };
}

struct links links_of_route(struct pool *pool, const struct machine *machine,
			    const struct route *route)
{
	const struct expander *hop = machine_expander(machine, route->expander);
	const struct card *card = machine_card(machine, route->card);
	struct links links = { 0 };

	add_sas(pool, &links, LINK_DISK, route->name, &route->port);
	/* The count ends a loop in a damaged file. */
	for (size_t left = machine->expanders.count; hop && left; left--) {
		add_sas(pool, &links, hop->parent ? LINK_INNER : LINK_CABLE, hop->name,
			&hop->uplink);
		hop = machine_expander(machine, hop->parent);
	}
	if (!card)
		return links;
	add_pcie(pool, &links, LINK_CARD, card->address, card->link, true);
	EACH(bridge, card->bridges)
		add_pcie(pool, &links, LINK_BRIDGE, bridge->address, bridge->link,
			 (bridge - card->bridges.items) % 2);
	return links;
}

const struct link *links_narrowest(const struct links *links)
{
	const struct link *narrowest = NULL;

	EACH(link, *links)
		if (link->kind != LINK_DISK &&
		    (!narrowest || link->bytes_per_s < narrowest->bytes_per_s))
			narrowest = link;
	return narrowest;
}

/* An older file does not say which of several paths was measured, and has no cabling for the
 * others. */
static struct routes routes_of(struct pool *pool, const struct machine *machine, bool only_measured)
{
	struct routes routes = { 0 };

	EACH(disk, machine->disks) {
		EACH(name, disk->paths) {
			const struct route route = disk_route(disk, *name);

			if (!only_measured ||
			    (disk->routes.count ? route.measured : disk->measured))
				*APPEND(pool, routes) = route;
		}
	}
	return routes;
}

static bool crosses(const struct links *links, const struct link *link)
{
	EACH(other, *links)
		if (words_equal(other->name, link->name))
			return true;
	return false;
}

/* The narrowest link, from a card's cable upwards, that all these routes cross. */
static double shared_bytes_per_s(const struct machine *machine, const struct routes *routes)
{
	struct pool pool = { 0 };
	struct links shared = { 0 };
	double bytes_per_s = NAN;

	EACH(route, *routes) {
		const struct links links = links_of_route(&pool, machine, route);

		if (route == routes->items)
			shared = links;
		EACH(link, shared)
			if (link->kind < LINK_CABLE || !crosses(&links, link))
				link->bytes_per_s = NAN;
	}
	EACH(link, shared)
		bytes_per_s = fmin(bytes_per_s, link->bytes_per_s);
	pool_free(&pool);
	return bytes_per_s;
}

double links_ceiling_bytes_per_s(const struct machine *machine)
{
	struct pool pool = { 0 };
	const struct routes routes = routes_of(&pool, machine, true);
	const double bytes_per_s = shared_bytes_per_s(machine, &routes);

	pool_free(&pool);
	return bytes_per_s;
}

static void add_rates(const struct links *links, const struct route *route,
		      struct link_rates *rates)
{
	EACH(link, *links) {
		if (link->kind == LINK_CABLE)
			rates->cable = fmin(rates->cable, link->bytes_per_s);
		else if (link->kind > LINK_CABLE)
			rates->pcie = fmin(rates->pcie, link->bytes_per_s);
		if (link->kind == LINK_INNER && route->position >= 1 &&
		    route->position < MOST_POSITION &&
		    (!(link->bytes_per_s >= rates->inner) ||
		     (link->bytes_per_s == rates->inner &&
		      route->position < rates->inner_position))) {
			rates->inner = link->bytes_per_s;
			rates->inner_position = (unsigned)route->position;
		}
	}
}

struct link_rates links_rates(const struct machine *machine)
{
	struct pool pool = { 0 };
	const struct routes routes = routes_of(&pool, machine, true);
	struct link_rates rates = { NAN, NAN, 0, NAN, NAN, true, false };
	struct strings cards = { 0 };
	bool under_a_switch = false;

	EACH(route, routes) {
		const struct card *card = machine_card(machine, route->card);
		const struct links links = links_of_route(&pool, machine, route);

		if (!card)
			continue;
		strings_add_once(&pool, &cards, card->address);
		add_rates(&links, route, &rates);
		rates.has_card = rates.has_card && card->kind != CARD_NVME;
		rates.is_known = true;
		under_a_switch = under_a_switch || card->bridges.count > 1;
	}
	if (!(rates.inner < rates.cable))
		rates.inner = NAN;

	const double shared = cards.count > 1 ? shared_bytes_per_s(machine, &routes) : NAN;

	if (!rates.has_card)
		rates.pcie = shared;
	else if (rates.pcie > 0)
		rates.bridge = under_a_switch ? shared : INFINITY;
	pool_free(&pool);
	return rates;
}

struct strings links_degraded(struct pool *pool, const struct machine *machine, bool only_measured)
{
	const struct routes routes = routes_of(pool, machine, only_measured);
	struct strings sentences = { 0 };

	EACH(route, routes) {
		const struct links links = links_of_route(pool, machine, route);

		EACH(link, links)
			if (link->is_degraded)
				strings_add_once(
					pool, &sentences,
					pool_printf(pool,
						    "the link to %s is degraded: %s; check its %s",
						    link->name, link->description,
						    link->kind < LINK_CARD ? "cable" : "slot"));
	}
	return sentences;
}
