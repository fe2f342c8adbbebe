/* The host's CPU: what a load takes of it, and the load at which it is full. */
#ifndef RIGFIT_MODEL_LIMITS_HOST_H
#define RIGFIT_MODEL_LIMITS_HOST_H

#include "model/data/summary.h"
#include "model/fit/cpu.h"
#include "model/limits/resource.h"

struct host_model {
	double cores;	/* that the load may use; NaN if unknown, and infinite for any number */
	double at_iops; /* the heaviest load with a CPU figure; NaN if there is none */
	double at_cores;
	unsigned at_arrays;
	double power;  /* up to there, cores rise as IOPS to this power; past it, along the tangent
			*/
	double growth; /* what each further array adds to the cost of a request, as a share */
	double doubt;  /* of the logarithm of `at_cores` */
	double seen_iops; /* the most that the host has driven */
	bool has_smt;	  /* so that `cores` counts threads */
	bool is_full;	  /* it held the heaviest load back */
	bool spins;	  /* it was full, and IOPS rose all the same */
};

struct host_model host_fit(const struct summaries *summaries, const struct cpu_model *cpu,
			   double cores, bool has_smt);

/* NaN if unknown. */
double host_cores(const struct host_model *host, double iops, unsigned arrays, enum end end);

/* The load that takes so many cores; `end` is of the IOPS. Infinite if the cores do not tell. */
double host_iops(const struct host_model *host, double cores, unsigned arrays, enum end end);

enum proof host_proof(const struct host_model *host);

/* The load at which the host is full. */
double host_ceiling_iops(const struct host_model *host, unsigned arrays, enum end end);

#endif
