/* A fabric with and without the autonomic management, at several sizes, and what that shows. */
#ifndef RIGFIT_MODEL_FABRIC_EXPERIMENT_H
#define RIGFIT_MODEL_FABRIC_EXPERIMENT_H

#include "model/fabric/sim.h"
#include "model/fabric/synthetic.h"

enum arm {
	BASELINE,
	AUTONOMIC,
	ARMS,
};

/* Indexed by arm; ends with NULL. */
extern const char *const arm_names[];

/* What a series of trials varies. */
enum sweep {
	SWEEP_SIZE,
	SWEEP_HOT,
	SWEEP_LOAD,
	SWEEP_HOT_SET,
	SWEEPS,
};

struct trial {
	const struct fabric *fabric;
	struct synthetic workload;	/* unless there is a trace */
	struct sim *sims[ARMS];		/* a remedy has only the baseline */
	const struct fabric *addresses; /* the fabric for which the workload is laid out */
	struct sim_outcome arms[ARMS];
};

struct trials {
	struct trial **items;
	size_t count;
};

struct experiment {
	/* Given */
	const struct trace_facts *trace; /* NULL for a synthetic workload */
	struct sim_setup setup;		 /* of the autonomic arm */
	struct trial *main;
	struct trials sweeps[SWEEPS]; /* each may hold the main one */
	struct trials remedies;	      /* the same load on plain stripes, the widest first */
	struct trials all;	      /* each once */
	struct strings assumptions;
	struct strings caveats;

	/* Worked out */
	struct counts hot;	    /* clusters, the busiest first */
	bool worth_it;		    /* moving data, beside the baseline */
	const struct trial *remedy; /* if one is best of all */
	struct strings findings;    /* sentences; the first is the verdict */
};

/* Makes both its simulations, and lists it among all. */
struct trial *experiment_add(struct pool *pool, struct experiment *experiment,
			     const struct fabric *fabric, const struct synthetic *workload);

/* The same for the main workload on another fabric, with no management. */
void experiment_add_remedy(struct pool *pool, struct experiment *experiment,
			   const struct fabric *fabric);

/* "stripe", "move" or "none" */
const char *experiment_best(const struct experiment *experiment);

/* Feeds each simulation its synthetic workload, on all cores. */
bool experiment_generate(const struct experiment *experiment, struct error *err);

/* Ends the simulations, and says what they show. */
void experiment_work_out(struct pool *pool, struct experiment *experiment);

/* Autonomic over baseline, and baseline over autonomic: above 1 is better for both. */
double trial_iops_gain(const struct trial *trial);
double trial_latency_gain(const struct trial *trial);

/* "cluster", or "enclosure" for a rig. */
const char *experiment_noun(const struct experiment *experiment);

/* The fabric and the load, in a line. */
const char *experiment_describe(struct pool *pool, const struct experiment *experiment);

#endif
