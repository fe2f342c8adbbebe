/* The table of collectors. */
#include "collectors/inventory/machine.h"

#include "collectors/mdstat.h"

static void collect_arrays(struct collection *c)
{
	c->machine->arrays = mdstat_read_all(c->pool, c->root);
}

/* In order: a later one may use what the earlier found. */
static void (*const collectors[])(struct collection *c) = {
	collect_host,  collect_cards,	  collect_topology, collect_cpu_counts,
	collect_disks, collect_positions, collect_arrays,   collect_uses,
};

struct machine machine_collect(struct pool *pool, const struct sysroot *root,
			       const struct collect_options *options, struct strings *warnings)
{
	struct machine machine = { 0 };
	struct collection c = { .pool = pool,
				.root = root,
				.machine = &machine,
				.warnings = warnings,
				.options = *options };

	for (size_t i = 0; i < COUNT_OF(collectors); i++)
		collectors[i](&c);
	return machine;
}
