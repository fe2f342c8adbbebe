/* A probe: a short run that looks for a limit which the workloads do not reach, or for their
 * latency at another load. */
#ifndef RIGFIT_MODEL_DATA_PROBE_H
#define RIGFIT_MODEL_DATA_PROBE_H

#include <stdint.h>

#include "model/data/load.h"
#include "model/data/quantiles.h"

/* An enclosure that gets less than this of the chain's bandwidth lies behind a narrower link. */
#define PROBE_NARROWER 0.9

enum probe_kind {
	PROBE_COMMANDS, /* the smallest reads, at a deep queue */
	PROBE_BYTES,	/* large ones */
	PROBE_LATENCY,	/* a workload's own, one at a time */
	PROBE_DEEP,	/* a workload's own, at a deep queue */
	PROBE_ARRIVALS, /* a workload's own, arriving at random */
};

enum probe_scope {
	SCOPE_ARRAY,
	SCOPE_POSITION,
	SCOPE_CHAIN,
	SCOPE_TILTED, /* the chain, with deeper queues at one position */
	SCOPE_OTHER_CARD,
	SCOPE_CARDS,
};

/* Indexed by kind and by scope; each ends with NULL. */
extern const char *const probe_kind_names[];
extern const char *const probe_scope_names[];

struct probe {
	const char *id; /* the name of its folder */
	enum probe_kind kind;
	enum probe_scope scope;
	const char *workload; /* NULL unless its requests are one's own */
	struct load load;
	unsigned stage;
	const char *time;
	const char *invalid;
	double took_s; /* with fio's start and end */
	double seconds;
	uint64_t block_bytes; /* 0 for a workload's own */
	unsigned in_flight;   /* over all its arrays */
	double iops;
	double bytes_per_s;
	double latency_us;
	struct histogram histogram; /* of a latency probe */
	double asked_iops;	    /* of random arrivals */
	struct reals enclosure_iops;
	double disk_iops; /* by diskstats */
	double cpu_share; /* of all cores */
	double job_share; /* of a core, for the busiest array's jobs */

	double alone_iops; /* the sum of what its parts give alone */
	bool reached;	   /* a limit that they share; or else its figure is a lower bound */
	const char *finding;
};

struct probes {
	struct probe *items;
	size_t count;
};

/* A probe with every figure unknown. */
struct probe probe_unknown(void);

/* NULL when absent. */
const struct probe *probes_find(const struct probes *probes, const char *id);

/* The valid one with the most arrays, or of those the latest; NULL if there is none. */
const struct probe *probes_largest(const struct probes *probes, enum probe_kind kind,
				   enum probe_scope scope);

/* The mean of the arrays that were read alone in this stage; NaN if none was. */
double probes_array_iops(const struct probes *probes, enum probe_kind kind, unsigned stage);

/* Sets the last three members, by the probes that came before it. */
void probe_judge(struct pool *pool, const struct probes *earlier, struct probe *probe);

/* "smallest reads, 8 arrays in a chain of 2" */
const char *probe_describe(struct pool *pool, const struct probe *probe);

/* Copies of the valid ones with this workload's own requests. */
struct probes probes_of_workload(struct pool *pool, const struct probes *probes,
				 const char *workload);

/* The most that one array gave in the deep ones among those; NaN if there is none. */
double probes_deep_iops(const struct probes *own);

/* NaN without a histogram, or with too few samples in it. */
double probe_latency_us(const struct probe *probe, enum statistic statistic);

#endif
