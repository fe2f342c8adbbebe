/* A discrete-event simulation of a fabric under a stream of requests. */
#ifndef RIGFIT_MODEL_FABRIC_SIM_H
#define RIGFIT_MODEL_FABRIC_SIM_H

#include "base/error.h"
#include "model/fabric/fabric.h"

/* The parts of the autonomic management, as bits. */
enum management {
	MANAGE_HOT_DETECTION = 1 << 0,
	MANAGE_MIGRATION = 1 << 1,
	MANAGE_SHADOW_CLONING = 1 << 2,
	MANAGE_LATENCY_MONITORING = 1 << 3,
	MANAGE_QUEUE_EXAMINATION = 1 << 4,
	MANAGE_RESHAPING = 1 << 5,
	MANAGE_WRITE_REDIRECTION = 1 << 6,
	MANAGE_ALL = (1 << 7) - 1,
	/* A baseline detects too, so that it can name what is hot, and moves nothing. */
	MANAGE_WATCH = MANAGE_HOT_DETECTION | MANAGE_LATENCY_MONITORING | MANAGE_QUEUE_EXAMINATION,
};

/* Indexed by bit number; ends with NULL. */
extern const char *const management_names[];

enum sighting_kind {
	SEEN_STORED,  /* a written page reached its cluster */
	SEEN_FETCHED, /* a read of a page did */
	SEEN_MOVED,   /* the copy that a read fetched became the page */
	SEEN_DONE,
};

struct sighting {
	enum sighting_kind kind;
	uint64_t request; /* counted from 1 */
	uint64_t key;	  /* block_key() of the page */
	struct place place;
};

struct sim_setup {
	const struct fabric *fabric;
	unsigned management;
	double speed;	/* divides the trace's times; 0 for as fast as requests are taken */
	unsigned depth; /* the most requests outstanding; 0 for what the root's queue holds */
	uint64_t seed;
	size_t most_moved;						 /* pages */
	void (*observe)(void *context, const struct sighting *sighting); /* may be NULL */
	void *context;
};

#define LATENCY_STEPS 32 /* in each doubling */
#define LATENCY_BINS ((size_t)60 * LATENCY_STEPS)
#define SIM_PERIODS 128

struct cluster_outcome {
	double pages;
	double bus_percent;
	double die_percent;
	double hot_pages;     /* that met equation 1 */
	double laggard_pages; /* that stalled for a laggard */
};

struct period {
	double requests;
	double latency_ns; /* their sum */
	double moves;
};

/* Latency runs from a request's entry into the root's queue. The four parts add up to its mean. */
struct sim_outcome {
	double requests;
	double pages;
	double seconds;
	double iops;
	double offered_iops; /* NaN without a pace */
	bool overloaded;
	unsigned busiest_link; /* by switch */
	double link_percent;
	double latency_us;
	double p50_us;
	double p99_us;
	double p999_us;
	double most_us;
	double link_us;
	double storage_us;
	double stall_us;
	double service_us;
	double host_wait_us; /* before that entry, while the queue was full; NaN without a pace */

	double migrations; /* pages */
	double reshapes;
	double redirects;
	double abandoned; /* copies that a write overtook */
	double extra_write_bytes;
	double extra_write_percent; /* of the host's; NaN if it wrote nothing */
	double erases;
	double moved_pages; /* in the map at the end */
	bool map_is_full;

	struct cluster_outcome *clusters;
	const uint64_t *latency_bins;
	const struct period *periods;
	size_t period_count;
	double period_s;
};

struct sim;

struct sim *sim_start(struct pool *pool, const struct sim_setup *setup);

/* Fits a struct relay_sink: the context is the simulation, and the items are requests. */
bool sim_take(void *context, const void *items, size_t count, struct error *err);

/* Runs on until all is done. */
struct sim_outcome sim_finish(struct pool *pool, struct sim *sim);

/* The middle of a bin of latencies. */
double sim_bin_us(size_t bin);

/* Of its bus or its dies, whichever were busier. */
double cluster_busy_percent(const struct cluster_outcome *cluster);

#endif
