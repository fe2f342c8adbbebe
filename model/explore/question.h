/* What a buyer asks of a build. */
#ifndef RIGFIT_MODEL_EXPLORE_QUESTION_H
#define RIGFIT_MODEL_EXPLORE_QUESTION_H

#include "model/predict/restate.h"
#include "model/predict/what_if.h"

struct card_type {
	const char *name;
	const struct profile *profile; /* as measured */
	double price;
};

/* A figure for one workload, such as a limit on cores. */
struct workload_limit {
	const char *workload; /* NULL: the goal's, or its mix */
	double value;
	bool is_bandwidth; /* until explore() has turned it into IOPS */
	size_t index;	   /* among the workloads; explore() sets it */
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

/* The first ones are those of enum raid_level. */
enum level_choice {
	LEVEL_50 = RAID_6 + 1,
	LEVEL_60,
	LEVEL_GRID,
	LEVELS,
};

/* What one failure takes away. With one chain to a card, both take a whole chain: its first
 * enclosure cuts off the rest. */
enum domain {
	DOMAIN_NONE,
	DOMAIN_ENCLOSURE,
	DOMAIN_CARD,
};

/* Indexed by their enums; each ends with NULL. */
extern const char *const qos_names[];
extern const char *const level_choice_names[];
extern const char *const domain_names[];

struct question {
	struct {
		struct card_type *items;
		size_t count;
	} cards;
	struct what_if what_if;
	struct drive_source drives;
	const char *workload; /* that the goal is about; NULL: the first */
	double read_percent;  /* NaN: that workload's own */
	enum qos qos;
	unsigned priority_ssds;
	size_t top;

	struct counts levels; /* to choose from; empty: the measured one */
	bool tries_widths;    /* or else keeps `width`, or the measured one */
	unsigned width;	      /* 0: not given */

	/* Limits. 0 stands for none. */
	unsigned ssds;
	unsigned slots;
	unsigned longest; /* chain */
	struct workload_limits cores;
	struct workload_limits targets;
	double p99_us;
	double usable_bytes;
	double budget;
	unsigned survive_drives;
	enum domain survive;
	bool is_confident;
	bool is_degraded;

	double rebuild_share;	    /* of the time of a degraded array's drives */
	double rebuild_bytes_per_s; /* that each of them gives for it */
	double ssd_price;	    /* prices are NaN without a file */
	double enclosure_price;
	double ssd_bytes; /* NaN if unknown */
};

/* The highest target of the goal's workload; 0 if it has none. */
double question_load_iops(const struct question *question);

/* Whether it asks for the most IOPS that the budget buys, since nothing else says how large a build
 * is to be. */
bool question_spends_all(const struct question *question);

/* A copy whose targets and limits on cores may be changed. */
struct question question_copy(struct pool *pool, const struct question *question);

#endif
