/* The repeats of each load, summed up. */
#ifndef RIGFIT_MODEL_DATA_SUMMARY_H
#define RIGFIT_MODEL_DATA_SUMMARY_H

#include "model/data/results.h"

struct summary {
	struct load load;
	unsigned repeats;
	double iops;	/* the mean, as are the other figures without a suffix */
	double iops_sd; /* NaN for a single repeat */
	double iops_min;
	double iops_max;
	double bytes_per_s;
	double cpu_cores;
	double latency_us;
	double latency_p99_us;		   /* of reads or of writes, whichever is higher */
	double percentiles_us[STATISTICS]; /* over all requests; the mean's place is not used */
	double requests;		   /* in all repeats */

	/* Not stored in a profile, which has 0 for them. */
	double read_iops;
	double foreign_cores; /* that other work took, before or during the points */
	double disk_iops;
	double disk_read_bytes_per_s;
	double disk_write_bytes_per_s;
	double disk_busy_share;
	double md_thread_share;
	bool disks_are_shared;
};

struct summaries {
	struct summary *items;
	size_t count;
};

/* One for each load, ordered by position, chain length and arrays. */
struct summaries summaries_from(struct pool *pool, const struct points *points);

/* The one with the most arrays on these enclosures; NULL if they were not measured. */
const struct summary *summaries_fullest(const struct summaries *summaries, unsigned position,
					unsigned enclosures);

/* Whether this chain, or any if it is NULL, gave little more than the chassis did with fewer
 * arrays. */
bool summaries_chain_is_level(const struct summaries *summaries, const struct load *load);

/* How IOPS went as arrays were added, in the chassis and on along the chain. */
struct trend {
	const struct summary *first; /* NULL if there is no such load */
	const struct summary *last;
	const struct summary *knee; /* past which more arrays brought little; NULL if none did */
	unsigned flat_steps;	    /* after the knee */
};

struct trend summaries_trend(const struct summaries *summaries);

/* The pooled standard deviation of repeats, as a share of their mean; NaN without repeats. */
double summaries_noise(const struct summaries *summaries);

/* The degrees of freedom of that figure. */
double summaries_freedom(const struct summaries *summaries);

/* NULL if the load was not measured. */
const struct summary *summaries_find(const struct summaries *summaries, const struct load *load);

/* Assumed in its place. */
#define NOISE_WITHOUT_REPEATS 0.05

/* NaN if it is unknown. */
double summary_latency_us(const struct summary *summary, enum statistic statistic);

#endif
