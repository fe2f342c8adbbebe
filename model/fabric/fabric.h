/* A flash fabric: a root complex, switches, clusters on a shared bus, modules and dies. */
#ifndef RIGFIT_MODEL_FABRIC_FABRIC_H
#define RIGFIT_MODEL_FABRIC_FABRIC_H

#include "model/basis.h"
#include "model/trace/request.h"

#define FABRIC_MOST_SWITCHES 64U
#define FABRIC_MOST_CLUSTERS 1024U
#define FABRIC_MOST_MODULES 63U /* in a cluster */

/* A row of the list of parameters. */
struct fabric_parameter {
	const char *key;
	const char *value;
	const char *source;
};

/* Times are in nanoseconds, for one page, and arrays of two are by OP_READ and OP_WRITE. */
struct fabric_switch {
	unsigned first; /* cluster */
	unsigned clusters;
	double link_ns[2];
};

struct fabric {
	struct fabric_switch switches[FABRIC_MOST_SWITCHES];
	unsigned switch_count;
	unsigned modules; /* in each cluster */
	unsigned dies;	  /* in each module */
	uint64_t page_bytes;
	uint64_t module_bytes;
	uint64_t stripe_bytes; /* before the next cluster; 0 for all of one */
	uint64_t module_stripe_bytes;
	unsigned block_pages;
	double flash_ns[2];
	double erase_ns;
	bool exponential; /* flash times; or else they are fixed */
	double bus_ns[2];
	double endpoint_ns;
	double hop_ns;
	bool shared_link; /* by reads and writes; PCIe has one for each direction */
	bool write_buffer;
	unsigned root_queue;
	unsigned switch_queue; /* for each cluster */
	unsigned endpoint_queue;
	double sla_ns;
	double window_ns;

	bool is_rig; /* switches are cards, clusters enclosures, and modules arrays */
	struct {
		struct fabric_parameter *items;
		size_t count;
	} parameters;

	/* Set by fabric_lay_out */
	unsigned cluster_count;
	unsigned page_shift;
	uint64_t stripe_pages;
	uint64_t module_stripe_pages;
	uint8_t switch_of[FABRIC_MOST_CLUSTERS];
	uint16_t order[FABRIC_MOST_CLUSTERS]; /* of addresses: the switches take turns */
	uint16_t rank[FABRIC_MOST_CLUSTERS];  /* the inverse */
};

struct place {
	uint16_t cluster;
	uint8_t module;
};

/* Call it after any change of shape. */
void fabric_lay_out(struct fabric *fabric);

/* Where a page lies until it is moved. Each volume starts on another cluster. */
static inline struct place fabric_home(const struct fabric *fabric, unsigned volume, uint64_t page)
{
	const uint64_t stripe = page / fabric->stripe_pages + volume;
	const uint64_t within = page % fabric->stripe_pages / fabric->module_stripe_pages;
	const uint64_t parts = (fabric->stripe_pages - 1) / fabric->module_stripe_pages + 1;

	return (struct place){ fabric->order[stripe % fabric->cluster_count],
			       (uint8_t)((stripe / fabric->cluster_count * parts + within) %
					 fabric->modules) };
}

/* The page of volume 0 that is a module's Nth. */
uint64_t fabric_page_at(const struct fabric *fabric, struct place place, uint64_t nth);

/* Pages a second under even load, by the bound of the busiest kind of part. */
double fabric_ceiling(const struct fabric *fabric, double read_share);

/* "4x16", or "4,3,3" if the switches differ. */
const char *fabric_shape(struct pool *pool, const struct fabric *fabric);

/* "2.7": switch 2's cluster 7, both from 0. */
const char *fabric_cluster_name(struct pool *pool, const struct fabric *fabric, unsigned cluster);

#endif
