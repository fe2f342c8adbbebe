/* The links that a request crosses between a disk and the CPU. */
#ifndef RIGFIT_MODEL_DATA_LINKS_H
#define RIGFIT_MODEL_DATA_LINKS_H

#include "model/data/machine.h"

enum link_kind {
	LINK_DISK,  /* a disk's own SAS lane */
	LINK_INNER, /* between two expanders */
	LINK_CABLE, /* from a card to its first expander */
	LINK_CARD,  /* a card's PCIe link */
	LINK_BRIDGE,
};

struct link {
	enum link_kind kind;
	const char *name; /* of what lies at its far end, seen from the CPU */
	const char *description;
	double bytes_per_s; /* in one direction */
	bool is_degraded;
};

struct links {
	struct link *items;
	size_t count;
};

/* From the disk upwards. A link whose rate is not known is left out. */
struct links links_of_route(struct pool *pool, const struct machine *machine,
			    const struct route *route);

/* The narrowest of those that other disks may share; NULL if none is known. */
const struct link *links_narrowest(const struct links *links);

/* The most that the measured disks, and any others behind their cable, can move in one direction.
 */
double links_ceiling_bytes_per_s(const struct machine *machine);

/* Line rates on the way to the measured disks, in one direction. NaN where none is known. */
struct link_rates {
	double cable; /* from a card */
	double inner; /* the narrowest between two enclosures, if that is narrower still */
	unsigned inner_position; /* of the first enclosure behind it */
	double pcie;		 /* the narrowest that a chain has to itself */
	double bridge;		 /* that several chains share; infinite if they share none */
	bool has_card;		 /* or else each disk has a PCIe link of its own */
	bool is_known;
};

struct link_rates links_rates(const struct machine *machine);

/* A sentence for each link on the way to any disk that runs below what it could. */
struct strings links_degraded(struct pool *pool, const struct machine *machine, bool only_measured);

#endif
