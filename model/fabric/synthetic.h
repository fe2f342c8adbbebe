/* Seeded workloads with the figures of the Triple-A paper's Table 1, and its micro-benchmarks. */
#ifndef RIGFIT_MODEL_FABRIC_SYNTHETIC_H
#define RIGFIT_MODEL_FABRIC_SYNTHETIC_H

#include "model/fabric/fabric.h"

struct synthetic_kind {
	const char *name;
	double read_percent;
	double random_percent[2]; /* of reads, and of writes */
	unsigned hot_clusters;
	double hot_percent; /* of the requests */
	bool one_switch;    /* has all the hot clusters */
	bool is_micro;
};

/* Ends with a row whose name is NULL. */
extern const struct synthetic_kind synthetic_kinds[];

/* Each hot cluster of a micro-benchmark gets a tenth of the requests, as in the paper's Figure 1.
 */
#define MICRO_MOST_HOT 10U

struct synthetic_kind synthetic_with_hot(struct synthetic_kind micro, unsigned hot_clusters);

struct synthetic {
	struct synthetic_kind kind;
	uint64_t requests;
	double iops;	    /* arrivals are Poisson */
	uint64_t hot_bytes; /* what is used of each hot cluster */
	uint64_t seed;
};

/* Starts as the result of generator_start. */
struct generator {
	struct synthetic workload;
	const struct fabric *fabric;
	struct random random;
	uint16_t clusters[FABRIC_MOST_CLUSTERS]; /* the hot ones first */
	double time_ns;
	uint64_t made;
	uint64_t next_page[2];
};

/* A fabric with too few clusters gets fewer hot ones. */
void generator_start(struct generator *generator, const struct synthetic *workload,
		     const struct fabric *fabric);

/* Each request is one page. Returns how many it made; 0 at the end. */
size_t generator_fill(struct generator *generator, struct request *requests, size_t room);

#endif
