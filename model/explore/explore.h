/* Which way to cable so many SSDs, and what it gives and costs. */
#ifndef RIGFIT_MODEL_EXPLORE_EXPLORE_H
#define RIGFIT_MODEL_EXPLORE_EXPLORE_H

#include "model/explore/search.h"
#include "model/predict/predict.h"

struct card_type {
	const char *name;
	const struct profile *profile;
	double price;
};

/* A figure for one workload, such as a limit on cores. */
struct workload_limit {
	const char *workload;
	double value;
};

struct workload_limits {
	struct workload_limit *items;
	size_t count;
};

enum qos {
	QOS_UNIFORM,
	QOS_PRIORITY,
	QOS_TOTAL,
	QOS_CHEAPEST,
};

/* Indexed by qos; ends with NULL. */
extern const char *const qos_names[];

struct question {
	struct {
		struct card_type *items;
		size_t count;
	} cards;
	unsigned ssds; /* 0: as few as meet the targets */
	unsigned slots;
	unsigned longest; /* chain; 0: any */
	struct workload_limits cores;
	struct workload_limits targets;
	enum qos qos;
	unsigned priority_ssds;
	const char *workload; /* that the QoS is about; NULL: the first */
	size_t top;
	double ssd_price; /* prices are NaN without a file */
	double enclosure_price;
	double ssd_bytes;
};

struct outcome {
	double iops;
	double iops_low;
	double iops_high;
	double bytes_per_s;
	double cpu_cores;
	double cpu_cores_low;
	double cpu_cores_high;
	double worst_array_iops;
	enum basis basis;
	struct usages resources;
};

struct protection {
	double yearly_loss;	    /* the chance that any array loses data */
	double share_behind_a_card; /* of the arrays, on the card that has most */
	double lifetime_years;
};

struct build {
	struct layout layout;
	const char *name; /* "4,3,3" */
	struct strings cards;
	struct counts arrays;	  /* of each chain */
	struct strings violates;  /* empty if it is feasible */
	struct outcome *outcomes; /* by the exploration's workloads */
	double cost;
	struct protection protection;
};

struct builds {
	struct build *items;
	size_t count;
};

struct exploration {
	struct strings workloads; /* those that every card has; the QoS's comes first */
	unsigned ssds;
	unsigned arrays;
	unsigned enclosures;
	double usable_bytes;
	double count;
	bool exhaustive;	  /* no better build can exist */
	struct build baseline;	  /* one daisy chain on the first card type */
	const struct build *best; /* NULL if none is feasible */
	struct prediction answer; /* the best one, under the first workload */
	struct builds builds;	  /* the feasible first, each group from the best */
	struct builds pareto;	  /* of IOPS, cores and cost */
	bool pareto_is_whole;	  /* or else of the builds that the search came across */
	bool has_protection;
	struct strings relax; /* what would let a build pass, if none does */
	struct strings assumptions;
};

bool explore(struct pool *pool, const struct question *question, struct exploration *exploration,
	     struct error *err);

#endif
